import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { l1, logApply, sum, transpose } from '../harness/dense.js'

export default claim({
  says: 'a result keeps its promise: mass 1, marginals within t, and F within t·ε and within its gap of any measure',
  runs: 100,
  input: fc.tuple(barycenters(), decades(-5, -1), fc.constantFrom('accelerated', 'accelerated', 'warm')),
  async check([problem, wanted, start], judge, lab) {
    const { measures, rival, costs, options } = problem
    const { epsilon, weights } = options
    const elsewhere = { ...solving(problem, 0.01), weights: weights.toReversed(), epsilon: 2 * epsilon }
    const warmStart = start === 'warm' ? await lab.barycenter(measures, elsewhere) : undefined
    const { measure, gap, scalings, ...result } = await lab.barycenter(measures, {
      ...solving(problem, lab.reachable(wanted)),
      warmStart,
    })
    const tolerance = lab.isFloat64 ? wanted : result.tolerance
    judge.near('the mass', sum(measure.masses), 1, 64 * lab.precision)
    judge.atMost('the gap', gap, tolerance * epsilon)

    for (const [k, { masses }] of measures.entries()) {
      if (weights[k] === 0) continue
      const logB = scalings.logB[k]
      const logA = logApply(costs, epsilon, logB).map((log, i) => Math.log(masses[i]) - log)
      const columns = logApply(transpose(costs), epsilon, logA).map((log, j) => Math.exp(log + logB[j]))
      judge.atMost(`the marginal of plan ${k}`, l1(columns, measure.masses), tolerance + lab.rounding(problem))
    }

    const { value } = await lab.objective(problem, measure)
    const finer = await lab.barycenter(measures, solving(problem, lab.reachable(1e-6)))
    for (const other of [finer.measure, rival]) {
      judge.atMost(
        'F over that of another measure',
        value - (await lab.objective(problem, other)).value,
        gap + 2 * lab.entropicError(problem),
      )
    }
  },
})
