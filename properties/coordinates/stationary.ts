import fc from 'fast-check'
import { coordinates } from '../../src/index.js'
import { barycenters, epsilons } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral, sum } from '../harness/dense.js'
import { afterSweeps, slopeTowards } from '../harness/unrolled.js'

export default claim({
  says: 'for any target a fit ends on the simplex, with the loss that it reports, where no atom leads downhill',
  runs: 60,
  needsFloat64: true,
  input: fc.tuple(
    barycenters({ methods: ['debiased', 'ibp'], epsilon: epsilons(-3, 3) }),
    fc.integer({ min: 1, max: 12 }),
  ),
  async check([problem, sweeps], judge, lab) {
    const { measures, rival: target } = problem
    const { epsilon, method, cost } = problem.options
    const fit = (settings) =>
      lab.solve((executor) => coordinates(target, measures, { epsilon, method, cost, ...settings, executor }))
    const lossOf = (masses) =>
      sum(Array.from(masses, (mass: number, j) => (mass - target.masses[j]) ** 2)) /
      integral(target.masses, target.masses)
    const [anchored, plain] = [await fit({}), await fit({ start: 'ones', sweeps })]
    for (const { weights, loss, measure } of [anchored, plain]) {
      judge.holds('no weight is negative', Math.min(...weights) >= 0)
      judge.near('the sum of the weights', sum(weights), 1, 1e-12)
      judge.near('the loss', loss, lossOf(measure.masses), 1e-12)
    }
    const rounding = 64 * sweeps * lab.rounding(problem)
    judge.near(
      "the loss of Algorithm 1's iterate",
      plain.loss,
      lossOf(afterSweeps(problem, plain.weights, sweeps)),
      rounding,
    )
    for (const k of measures.keys()) {
      const { slope, error } = slopeTowards(problem, plain.weights, sweeps, k, lossOf)
      judge.atMost(`the downward slope towards atom ${k}`, -slope, plain.tolerance + 64 * error)
    }
  },
})
