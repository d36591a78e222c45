import fc from 'fast-check'
import { weightGradient } from '../../src/index.js'
import { barycenters } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral, l1 } from '../harness/dense.js'
import { afterSweeps, slopeTowards } from '../harness/unrolled.js'

export default claim({
  says: 'reverse mode through the debiased and IBP sweeps matches finite differences, at weights of 0 too',
  runs: 80,
  input: fc.tuple(barycenters({ methods: ['debiased', 'ibp'] }), fc.integer({ min: 1, max: 12 }), fc.nat(100)),
  async check([problem, sweeps, seed], judge, lab) {
    const { measures, columns, options, reach } = problem
    const cotangent = problem.costs[0].map((_, j) => Math.sin(seed + j * j))
    const { measure, gradient } = await lab.solve((executor) =>
      weightGradient(measures, { ...options, support: columns.support, sweeps, cotangent, executor }),
    )
    const rounding = sweeps * lab.rounding(problem)
    judge.atMost('the iterate', l1(measure.masses, afterSweeps(problem, options.weights, sweeps)), rounding)
    for (const k of measures.keys()) {
      const { slope, error } = slopeTowards(problem, options.weights, sweeps, k, (masses) =>
        integral(masses, cotangent),
      )
      judge.near(`the slope towards input ${k}`, gradient[k], slope, error + rounding * (1 + reach / options.epsilon))
    }
  },
})
