import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { gaussian, gaussianTransport } from '../../src/theory/index.js'
import { between, decades, exactly, masses } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { integral, transpose } from '../harness/dense.js'
import { predicted } from '../harness/predictions.js'

const covariances = (size) =>
  exactly(size, exactly(size, between(-1, 1))).map((rows) =>
    rows.map((x, i) => rows.map((y, j) => integral(x, y) + (i === j ? 0.1 : 0))),
  )

export default claim({
  says: 'in up to 4 dimensions, the predicted covariance meets the optimality condition Σ w g_k = h',
  runs: 30,
  input: fc.tuple(
    fc.integer({ min: 2, max: 4 }).chain((size) => exactly(3, covariances(size))),
    masses(3),
    decades(-8, 8),
  ),
  check([matrices, weights, epsilon], judge) {
    const gaussians = matrices.map((matrix) =>
      unwrap(
        gaussian(
          matrix.map(() => 0),
          matrix,
        ),
      ),
    )
    const prediction = predicted('debiased', { gaussians, weights, epsilon })
    const bendTowards = (input) =>
      unwrap(gaussianTransport(input, prediction, { epsilon })).potentials[1].quadratic.flat()
    const bends = transpose(gaussians.map(bendTowards))
    // Condition numbers reach 160, and the equation squares them.
    bendTowards(prediction).forEach((own, i) => judge.near('Σ w g_k', integral(weights, bends[i]), own, 1e-11))
  },
})
