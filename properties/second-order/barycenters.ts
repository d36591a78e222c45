import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { occupiedCells } from '../../src/measures/occupied.js'
import { oracleObjective } from '../../src/oracle/index.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { refinedBarycenter } from '../../src/engine/precise/barycenter.js'
import { degenerateProblems } from '../generators/degenerate.js'
import { BARYCENTERS, DAMPED } from '../generators/hard.js'
import { between, decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inFull, judgeEnclosure, objectivesAt } from '../harness/fifty-digits.js'
import { inRun } from '../harness/in-run.js'
import { resultOf, settingOf, solverOf } from '../harness/stated.js'
import { objectiveOnTwoCells } from '../harness/two-cells.js'

const asVector = (logs) => logs && Float64Array.from(logs, (log) => log ?? -Infinity)

export default claim({
  says: 'a double-double gap covers the 50-digit excess of a barycenter, and of one that is off by as little as 1e-15',
  runs: 24,
  needsFloat64: true,
  shares: { 'beyond the oracle': [0, 0.25], 'within a hundredfold of the excess': [0.25, 1] },
  input: fc.noBias(
    fc.tuple(
      degenerateProblems([...BARYCENTERS, ...DAMPED], { cells: 3, ratios: decades(0, 5) }),
      exactly(2, fc.tuple(decades(-15, -4), exactly(3, between(-1, 1)))),
    ),
  ),
  async check([{ problem, traits }, errors], judge, lab) {
    const { gap, assumptions, proof } = resultOf(
      await lab.attempt(solverOf(problem, { tolerance: 1e-16, maxIterations: 2000, proof: true })),
    )
    const { witness, answer } = proof
    const { measures, cost } = settingOf(problem)
    const onOccupied = (lists) =>
      lists.map((logs, k) => Float64Array.from(occupiedCells(measures[k].masses), (cell) => logs[cell]))
    const scalings = {
      logA: onOccupied(witness.logA),
      dualLogA: onOccupied(witness.dualLogA),
      logD: asVector(witness.logD ?? answer.map((mass) => (problem.method === 'ibp' ? 0 : Math.log(mass)))),
      logE: asVector(witness.logE),
    }
    const others = errors.map(([size, directions]) => {
      const start = { ...scalings, masses: Float64Array.from(answer, (mass, j) => mass * (1 + size * directions[j])) }
      const given = checkProblem(measures, undefined, { ...problem, cost })
      const steps = (run) => refinedBarycenter(run, given, problem.weights, start, { mayStep: true, isFixed: true })
      const refined = unwrap(inRun(steps, { tolerance: 1e-20, maxIterations: 10 }))
      return { masses: Array.from(start.masses), gap: refined.gap * problem.epsilon }
    })
    const candidates = [{ masses: answer, gap: assumptions ? Infinity : gap }, ...others]
    const objectives = objectivesAt(
      candidates.map(({ masses }) => masses),
      (masses) =>
        masses.length === 2
          ? objectiveOnTwoCells(problem, masses)
          : oracleObjective(inFull({ ...problem, candidate: masses })).right,
    )
    if (!objectives) return judge.count('beyond the oracle')
    judge.count(...traits)
    const least = objectives.reduce((x, y) => (x.lt(y) ? x : y))
    const excesses = objectives.map((objective) => objective.minus(least))
    candidates.forEach((candidate, c) => judgeEnclosure(judge, 'the excess', [0, candidate.gap], excesses[c]))
    if (candidates.some((candidate, c) => candidate.gap < 100 * excesses[c].toNumber()))
      judge.count('within a hundredfold of the excess')
  },
})
