import fc from 'fast-check'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { occupiedCells } from '../../src/measures/occupied.js'
import { oracleTransport } from '../../src/oracle/index.js'
import { measureOf } from '../../src/proof/measure.js'
import { settingOf as forChecker } from '../../src/proof/problem.js'
import { enclosedTransport } from '../../src/proof/transport.js'
import { precise, subtract } from '../../src/engine/precise/double-double.js'
import { meanOf, preciseMeasure, precisePlan, pushedBy, rowTermOf, scaledPlan } from '../../src/engine/precise/plans.js'
import { infeasibilityOf } from '../../src/engine/precise/infeasibility.js'
import { infeasibilityAlongTree } from '../../src/engine/precise/spanning-tree.js'
import { degenerateProblems } from '../generators/degenerate.js'
import { hardProblems, withoutForbiddenMoves } from '../generators/hard.js'
import { between, decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { big, bigOfPair, inFull, judgeEnclosure } from '../harness/fifty-digits.js'
import { resultOf, settingOf, solverOf } from '../harness/stated.js'

const TRANSPORT = [{ task: 'ot' }]
const ordinary = withoutForbiddenMoves(hardProblems(TRANSPORT, { cells: 4, isSmall: true, ratios: decades(-2, 6) }))

export default claim({
  says: 'for any scaling, the 50-digit value lies between its dual objective and the objective of the plan corrected from it',
  runs: 70,
  needsFloat64: true,
  shares: { 'beyond the oracle': [0, 0.1], 'balanced exactly': [0.08, 1], 'of second order': [0.15, 1] },
  input: fc.noBias(
    fc.tuple(
      fc.oneof(ordinary, degenerateProblems(TRANSPORT)),
      exactly(8, fc.tuple(decades(-14, 1), exactly(4, between(-1, 1)))),
    ),
  ),
  async check([{ problem, traits }, errors], judge, lab) {
    const value = oracleTransport(inFull(problem)).right?.value
    if (!value) return judge.count('beyond the oracle')
    judge.count(...traits)
    const truth = value.div(big(problem.epsilon))
    const solved = resultOf(await lab.attempt(solverOf(problem, { proof: true }))).proof.witness.logA[0]
    const { measures, cost } = settingOf(problem)
    const [alpha, beta] = measures.map(({ masses }) => masses)
    const plan = precisePlan(geometryOf(measures[0].support, measures[1].support, cost, problem.epsilon), alpha)
    const columns = preciseMeasure(beta)
    let isOfSecondOrder = false
    for (const [size, directions] of errors) {
      const logs = solved.map((log, i) => (log ?? -Infinity) + size * directions[i % directions.length])
      const logA = Array.from(occupiedCells(alpha), (cell) => precise(logs[cell]))
      const scaled = scaledPlan(plan, logA, pushedBy(plan, logA), columns.logs)
      const dual = subtract(
        rowTermOf(plan, logA),
        meanOf(columns, (j) => scaled.pushed[j]),
      )
      const excess = truth.minus(bigOfPair(dual))
      const infeasibilities = [
        infeasibilityOf(scaled, beta).infeasibility,
        infeasibilityAlongTree(scaled, [...occupiedCells(beta)]).infeasibility,
      ]
      const roundOff = 2 * scaled.roundOff
      for (const infeasibility of infeasibilities)
        judgeEnclosure(judge, 'the value over the dual objective', [-roundOff, infeasibility + roundOff], excess)
      isOfSecondOrder ||= scaled.marginalError > 1e-12 && Math.max(...infeasibilities) < 1e-4 * scaled.marginalError

      const checked = enclosedTransport(forChecker(problem, {}).cost(0, 1), ...problem.measures.map(measureOf), logs)
      judgeEnclosure(judge, "the value, by the checker's plan", checked.tightened(), truth)
    }
    if (isOfSecondOrder) judge.count('of second order')
  },
})
