import fc from 'fast-check'
import { fromLogs } from '../../src/fields/algebra.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { occupiedPart } from '../../src/measures/occupied.js'
import { assess } from '../../src/engine/transport/assess.js'
import { planBetween } from '../../src/engine/transport/plan.js'
import { towards } from '../../src/engine/transport/sinkhorn.js'
import { hardProblems, withoutForbiddenMoves } from '../generators/hard.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'
import { transpose } from '../harness/dense.js'
import { big, bigApply, bigCosts, bigLogs, bigMasses, bigMean, total } from '../harness/fifty-digits.js'
import { resultOf, settingOf, solverOf } from '../harness/stated.js'

export default claim({
  says: "a plan's 50-digit marginals and dual objective lie within the rounding that its executor states",
  runs: 80,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(
      withoutForbiddenMoves(hardProblems([{ task: 'ot' }], { cells: 6, isSmall: true })),
      fc.oneof(fc.constant(0), decades(0, 8)),
    ),
  ),
  async check([{ problem }, constant], judge, lab) {
    const { measures, cost } = settingOf(problem)
    const solved = resultOf(await lab.attempt(solverOf(problem, { proof: true }))).proof.witness.logA[0]
    const logA = solved.map((log) => (log === null ? null : log + constant))
    const [rows, columns] = measures.map(({ masses }) => occupiedPart(masses))
    const geometry = geometryOf(measures[0].support, measures[1].support, cost, problem.epsilon)
    function* steps(run) {
      const plans = towards([planBetween(run, geometry, rows, columns.cells)], fromLogs(columns.logMasses()))
      return yield* assess(run, plans, plans.sweep([fromLogs(Float64Array.from(logA.filter((log) => log !== null)))]))
    }
    const { fit } = await lab.solve((executor) => inRun(steps, { executor }))

    const [costs, logs, [alpha, beta]] = [bigCosts(problem), bigLogs(logA), problem.measures.map(bigMasses)]
    const pushed = bigApply(transpose(costs), logs)
    const sums = bigApply(
      costs,
      beta.map((mass, j) => mass.ln().minus(pushed[j])),
    )
    const error = total(sums.map((sum, i) => sum.plus(logs[i]).exp().minus(alpha[i]).abs()))
    const dual = bigMean(alpha, (i) => logs[i].minus(alpha[i].ln())).minus(bigMean(beta, (j) => pushed[j]))
    // The executor's plan is that of its own costs, which `valueError` pays for.
    const fromCosts = problem.support.cost ? 0 : 2 * fit.valueError
    judge.atMost('the marginal error', error.toNumber() - 1e-35, fit.marginalBound + fromCosts)
    judge.atMost("the dual's error", big(fit.dual).minus(dual).abs().toNumber(), fit.valueError)
  },
})
