import fc from 'fast-check'
import { positiveMeasure, sinkhornDivergence, unwrap } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { decades } from '../generators/numbers.js'
import { UNBALANCED, unbalancedProblems } from '../generators/unbalanced.js'
import { claim } from '../harness/claim.js'
import { sum } from '../harness/dense.js'
import { isRightlyUneven, resultOf, settingOf, solverOf } from '../harness/stated.js'

/** Bounds on F, from the checker's on each divergence. */
function objectiveAt(problem, masses) {
  const [{ measures, cost, columns }, { epsilon, rho, weights }] = [settingOf(problem), problem]
  const candidate = unwrap(positiveMeasure(columns, masses))
  const terms = measures.map((input) =>
    unwrap(
      verify(
        resultOf(sinkhornDivergence(input, candidate, { epsilon, rho, cost, proof: true, maxIterations: 2000 })).proof,
      ),
    ),
  )
  return ['lowerBound', 'upperBound'].map((end) =>
    sum(terms.map((term, k) => (weights?.[k] ?? 1 / terms.length) * term[end])),
  )
}

export default claim({
  says: 'wherever a solve with ρ stops, and on any executor, its bound covers its error',
  runs: 120,
  shares: { NotConverged: [0.2, 1] },
  input: fc.tuple(
    unbalancedProblems([...UNBALANCED, UNBALANCED[2]], { cells: 5, isSmall: true, most: 9, ratios: decades(-1, 3.5) }),
    fc.noBias(fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 12, max: 60 }))),
  ),
  async check([{ problem }, maxIterations], judge, lab) {
    const outcomes = [
      await lab.attempt(solverOf(problem, { maxIterations, proof: true })),
      solverOf(problem, { proof: true, maxIterations: 3000 })(),
    ]
    if (outcomes.some((outcome) => isRightlyUneven(problem, outcome))) return judge.count('refused')
    judge.count(outcomes[0].left?.kind ?? 'converged')
    const [early, best] = outcomes.map(resultOf)
    if (problem.task !== 'barycenter') {
      const { lowerBound, upperBound } = unwrap(verify(best.proof))
      return judge.atMost(
        "the value's error",
        Math.max(lowerBound - early.value, early.value - upperBound),
        early.errorBound,
      )
    }
    const excess = objectiveAt(problem, early.measure.masses)[0] - objectiveAt(problem, best.measure.masses)[1]
    const rounding = 1e-14 * problem.rho * Math.max(...problem.measures.map(sum))
    judge.atMost('the excess', excess - rounding, Math.min(early.gap, Number.MAX_VALUE))
    judge.atMost(
      "the excess over the checker's gap",
      excess - rounding,
      verify(early.proof).right?.gap ?? Number.MAX_VALUE,
    )
  },
})
