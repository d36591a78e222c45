import { unwrap } from '../../src/index.js'
import { gaussianTransport } from '../../src/theory/index.js'
import { discretized, gaussianPairs, GRID_ERROR, PLANE_VARIANCES } from '../generators/gaussians.js'
import { claim } from '../harness/claim.js'
import { combinations, integral } from '../harness/dense.js'
import { valueOf } from '../harness/predictions.js'

export default claim({
  says: "the potentials between Gaussians, and h_α, are the proofs' quadratics",
  runs: 12,
  input: gaussianPairs,
  async check([gaussians, epsilon], judge, lab) {
    const { support, measures } = discretized(gaussians, [0.5, 0.5], epsilon, PLANE_VARIANCES)
    const points = combinations(support.axes)
    const [f, g] = (await lab.transport(...measures, { epsilon })).potentials
    const [h] = (await lab.selfTransport(measures[0], { epsilon })).potentials
    const expected = [
      ...unwrap(gaussianTransport(...gaussians, { epsilon })).potentials,
      unwrap(gaussianTransport(gaussians[0], gaussians[0], { epsilon })).potentials[0],
    ]
    // Sinkhorn contracts by about 1 − ε/σ² a sweep, so a potential is off by σ² + ε times the marginals' error.
    const allowed = GRID_ERROR + 10 * lab.tolerance * (PLANE_VARIANCES.greatest + epsilon)
    for (const [k, potential] of [f, g, h].entries()) {
      judge.atMost(
        `the mean error of ${'fgh'[k]}`,
        integral(
          measures[k % 2].masses,
          points.map((x, i) => Math.abs(potential[i] - valueOf(expected[k], x))),
        ),
        allowed,
      )
    }
  },
})
