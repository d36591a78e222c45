import fc from 'fast-check'
import { byChecker, bySolvers } from '../../src/crosscheck/certify/brackets.js'
import { gatherEvidence } from '../../src/crosscheck/certify/evidence.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { BARYCENTERS, hardProblems, withoutForbiddenMoves } from '../generators/hard.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'
import { normalized } from '../generators/numbers.js'
import { settingOf } from '../harness/stated.js'

export default claim({
  says: "however early its solves stop, certify's bounds agree with the finished ones, both the checker's and the solvers' own",
  runs: 150,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(withoutForbiddenMoves(hardProblems(BARYCENTERS, { cells: 6 })), fc.integer({ min: 1, max: 150 })),
  ),
  async check([{ problem: stated }, early], judge, lab) {
    const { measures, cost, columns } = settingOf(stated)
    const problem = checkProblem(measures, columns, { ...stated, cost })
    const cells = stated.support.cost?.[0] ?? stated.measures[0]
    const candidate = Float64Array.from(normalized(cells.map((_, j) => 1 + (j % 3))))
    const bracketsAfter = async (maxIterations) => {
      const evidence = await lab.solve((executor) =>
        inRun((run) => gatherEvidence(run, undefined, { problem }, candidate, stated.weights), {
          executor,
          maxIterations,
          tolerance: 1e-6,
          defaultTolerance: 1e-6,
          keepsWitness: true,
        }),
      )
      return [byChecker(stated, problem, candidate, evidence, { goal: 1e-6 }), bySolvers(problem, candidate, evidence)]
    }
    const finished = await bracketsAfter(5000)
    for (const bounds of [...finished, ...(await bracketsAfter(early))]) {
      for (const other of finished) {
        for (const [x, y] of [
          [bounds, other],
          [other, bounds],
        ]) {
          judge.atMost('a least gap over a gap', x.leastGap - y.gap, 0)
          judge.atMost('a lower bound over an objective', x.lowerBound - y.objective, 0)
          // F at the candidate is the least F plus the true gap.
          judge.atMost(
            'a lower bound and a least gap over an objective',
            x.lowerBound + y.leastGap - y.objective,
            2 * Number.EPSILON * Math.abs(y.objective) || 0,
          )
        }
      }
    }
  },
})
