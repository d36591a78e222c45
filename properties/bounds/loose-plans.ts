import fc from 'fast-check'
import { measure, transport, unwrap } from '../../src/index.js'
import { mended } from '../../src/solvers/barycenter/mending.js'
import { checkProblem } from '../../src/solvers/barycenter/problem.js'
import { Sweep } from '../../src/solvers/barycenter/sweep.js'
import { drive } from '../../src/solvers/run/driver.js'
import { assess } from '../../src/solvers/fit.js'
import { knifeEdges } from '../generators/knife-edges.js'
import { between, decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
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
    const fits = unwrap(
      drive({ executor: sloppy(rounding, signs) }, () => ({
        tolerance: 1,
        numbers: 0,
        *solve(run) {
          const sweep = new Sweep(run.workspace, problem)
          for (const a of sweep.rows) run.assign(a, Float64Array.from(logA))
          run.assign(sweep.target, Float64Array.from(common, Math.log))
          const fit = yield* assess(run, sweep.towardsTarget)
          return { result: [fit, yield* mended(run, sweep, fit)], reached: 0 }
        },
      })),
    )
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
      judge.atMost('the objective over the dual', least - dual, fit.slack + fit.noise)
    }
  },
})
