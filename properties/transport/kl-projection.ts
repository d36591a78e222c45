import { pairs } from '../generators/problems.js'
import { positionedSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { generalisedKl, sum } from '../harness/dense.js'

export default claim({
  says: 'OT^U = ε KL~(π, K) − ε ΣK + ε + 2ε log n: the constant that the paper leaves out',
  runs: 100,
  input: pairs(positionedSpaces()),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const { epsilon } = options
    const { value, plan } = await lab.transport(alpha, beta, { ...options, reference: 'uniform', plan: true })
    const logKernel = costs.map((row) => row.map((cost) => -cost / epsilon))
    const constant = 1 + 2 * Math.log(costs.length) - sum(logKernel.flat().map(Math.exp))
    judge.near('OT^U', value, epsilon * (generalisedKl(plan, logKernel) + constant), lab.planError(problem))
  },
})
