import fc from 'fast-check'
import { fromLogs } from '../../src/fields/algebra.js'
import { measure, transport, unwrap } from '../../src/index.js'
import { byRoundingPlans } from '../../src/engine/barycenter/plan-rounding.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { settingOf as onFields } from '../../src/engine/barycenter/setting.js'
import { assess } from '../../src/engine/transport/assess.js'
import { towards } from '../../src/engine/transport/sinkhorn.js'
import { knifeEdges } from '../generators/knife-edges.js'
import { between, decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'
import { costsBetween, integral, l1, logApply } from '../harness/dense.js'
import { sloppy } from '../harness/sloppy.js'
import { settingOf } from '../harness/stated.js'

export default claim({
  says: "on an executor that errs as much as it admits, loose plans' true marginals and objective lie within their bounds",
  runs: 1500,
  needsFloat64: true,
  input: fc.tuple(knifeEdges, exactly(3, between(-1, 1)), fc.oneof(fc.constant(0), decades(-4, 0), between(0, 0.5))),
  check([{ rounding, signs, common, ...stated }, tilt, steepness], judge) {
    const { epsilon, weights, support } = stated
    const { measures, columns } = settingOf({ ...stated, task: 'barycenter' })
    const points = support.axes[0].map((x) => [x])
    const costs = costsBetween(points, points, 2)
    // Near the scalings from `common` to itself, which leave each input's rows off by its difference from that.
    const logA = common.map((mass, i) => Math.log(mass) / 2 + (steepness * tilt[i]) / Math.min(epsilon, 1))
    const pushed = logApply(costs, epsilon, logA)
    const logB = common.map((mass, j) => Math.log(mass) - pushed[j])
    const rowSums = logApply(costs, epsilon, logB).map((log, i) => Math.exp(log + logA[i]))

    const problem = checkProblem(measures, undefined, { epsilon, weights, method: 'ibp' })
    function* steps(run) {
      const { plans } = onFields(run, problem)
      const iteration = towards(plans, fromLogs(Float64Array.from(common, Math.log)))
      const sweep = yield* assess(run, iteration, iteration.sweep(plans.map(() => fromLogs(Float64Array.from(logA)))))
      return [sweep.fit, yield* byRoundingPlans(run, plans, sweep)]
    }
    const fits = unwrap(inRun(steps, { executor: sloppy(rounding, signs) }))
    const dual =
      integral(
        weights,
        measures.map(({ masses }) =>
          integral(
            masses,
            logA.map((log, i) => log - Math.log(masses[i])),
          ),
        ),
      ) - integral(common, pushed)
    const solutions = measures.map((input) => unwrap(transport(input, unwrap(measure(columns, common)), { epsilon })))
    const least = integral(
      weights,
      solutions.map(({ value, errorBound }) => (value - errorBound) / epsilon),
    )
    for (const fit of fits) {
      judge.atMost(
        'a marginal error',
        Math.max(...measures.map(({ masses }) => l1(masses, rowSums))),
        fit.marginalBound,
      )
      judge.near('the dual', fit.dual, dual, fit.valueError)
      judge.atMost('the objective over the dual', least - dual, fit.infeasibility + fit.roundOff)
    }
  },
})
