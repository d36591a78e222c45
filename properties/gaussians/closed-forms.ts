import { unwrap } from '../../src/index.js'
import { gaussianDivergence, gaussianTransport } from '../../src/theory/index.js'
import { discretized, gaussianPairs, GRID_ERROR, PLANE_VARIANCES } from '../generators/gaussians.js'
import { claim } from '../harness/claim.js'
import { sum } from '../harness/dense.js'

export default claim({
  says: 'OT^⊗, OT^L, the transport cost and S_ε between Gaussians match their closed forms, on the line and in the plane',
  runs: 16,
  input: gaussianPairs,
  async check([gaussians, epsilon], judge, lab) {
    const { support, measures } = discretized(gaussians, [0.5, 0.5], epsilon, PLANE_VARIANCES)
    const problem = { reach: sum(support.axes.map((axis) => (axis.at(-1) - axis[0]) ** 2)), options: { epsilon } }
    const allowed = GRID_ERROR + lab.entropicError(problem)
    for (const reference of ['product', 'lebesgue']) {
      const found = await lab.transport(...measures, { epsilon, reference })
      const expected = unwrap(gaussianTransport(...gaussians, { epsilon, reference }))
      judge.near(`the value for ${reference}`, found.value, expected.value, allowed)
      judge.near('the transport cost', found.transportCost, expected.transportCost, allowed)
    }
    judge.near(
      'S_ε',
      (await lab.divergence(...measures, { epsilon })).value,
      unwrap(gaussianDivergence(...gaussians, { epsilon })),
      allowed,
    )
  },
})
