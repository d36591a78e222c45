import fc from 'fast-check'
import { inv } from 'mathjs'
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
  says: 'in up to 4 dimensions, the predicted covariance meets the optimality condition Σ w g_k = h + λε B⁻¹/2',
  runs: 60,
  input: fc.tuple(
    fc.integer({ min: 2, max: 4 }).chain((size) => exactly(3, covariances(size))),
    masses(3),
    decades(-8, 8),
    fc.oneof(fc.constant(0), decades(-4, 0)),
  ),
  check([matrices, weights, epsilon, spread], judge) {
    const damping = Math.min(spread / epsilon, 1e6)
    const gaussians = matrices.map((matrix) =>
      unwrap(
        gaussian(
          matrix.map(() => 0),
          matrix,
        ),
      ),
    )
    const prediction = predicted('debiased', { gaussians, weights, epsilon, damping })
    const bendTowards = (input) =>
      unwrap(gaussianTransport(input, prediction, { epsilon })).potentials[1].quadratic.flat()
    const bends = transpose(gaussians.map(bendTowards))
    // Condition numbers reach 160, and the equation squares them.
    const precision = inv(prediction.covariance).flat()
    bendTowards(prediction).forEach((own, i) =>
      judge.near('Σ w g_k', integral(weights, bends[i]), own + (damping * epsilon * precision[i]) / 2, 1e-11),
    )
  },
})
