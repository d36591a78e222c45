import fc from 'fast-check'
import { moments, unwrap } from '../../src/index.js'
import { discretized, gaussianInPlane, GRID_ERROR, PLANE_VARIANCES } from '../generators/gaussians.js'
import { decades, normalized } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { curvature } from '../harness/gaussian-errors.js'
import { predicted } from '../harness/predictions.js'

export default claim({
  says: 'in the plane, the debiased barycenter has the covariance that the matrix equation gives',
  runs: 5,
  input: fc.tuple(
    fc.array(fc.tuple(gaussianInPlane, fc.integer({ min: 1, max: 9 })), { minLength: 2, maxLength: 3 }),
    decades(-0.3, 0.5),
  ),
  async check([drawn, epsilon], judge, lab) {
    const [gaussians, weights] = [drawn.map(([input]) => input), normalized(drawn.map(([, weight]) => weight))]
    const { measures } = discretized(gaussians, weights, epsilon, PLANE_VARIANCES)
    const tolerance = lab.reachable(1e-7)
    const found = unwrap(moments((await lab.barycenter(measures, { epsilon, weights, tolerance })).measure))
    const expected = predicted('debiased', { gaussians, weights, epsilon })
    const gap = tolerance * epsilon + GRID_ERROR
    const apart = (xs, ys) => Math.hypot(...xs.map((x, i) => x - ys[i]))
    judge.atMost('the mean', apart(found.mean, expected.mean), Math.sqrt(gap))
    // The flattest direction has the least input variance against the greatest of the barycenter.
    const bend = curvature(PLANE_VARIANCES.least, PLANE_VARIANCES.greatest, epsilon)
    judge.atMost(
      'the covariance',
      apart(found.covariance.flat(), expected.covariance.flat()),
      Math.sqrt((2 * gap) / bend),
    )
  },
})
