import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { l1 } from '../harness/dense.js'

export default claim({
  says: 'the product barycenter with λ = 1 is IBP, cell by cell',
  runs: 40,
  input: barycenters({ methods: ['ibp'] }),
  async check(problem, judge, lab) {
    const options = solving(problem, lab.reachable(1e-6))
    const ibp = await lab.barycenter(problem.measures, options)
    const product = await lab.barycenter(problem.measures, { ...options, method: 'product', damping: 1 })
    const allowed = product.distance + Math.sqrt((2 * ibp.gap) / options.epsilon)
    judge.atMost('the L1 distance', l1(product.measure.masses, ibp.measure.masses), allowed)
  },
})
