import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { assignment, atomic, leastBetween } from '../generators/atoms.js'
import { claim } from '../harness/claim.js'
import { damages } from '../harness/damage.js'
import { integral } from '../harness/dense.js'
import { asConditionalAs, solverOf } from '../harness/stated.js'

/** Of the assignments' own sums. */
const ROUNDING = 1e-15
const OFFSET = 2 ** 30

export default claim({
  says: 'the exact solvers meet the best assignment that avoids the forbidden moves, and no witness gives the checker a bound past it',
  runs: 150,
  needsFloat64: true,
  shares: { 'forbidden moves': [0.2, 1] },
  input: fc.tuple(atomic(5), fc.array(damages, { minLength: 20, maxLength: 20 })),
  async check([scene, harms], judge, lab) {
    const { costs, written, atoms, measures, weights } = scene
    const between = (k, l) => assignment(atoms[k], atoms[l], (x, y) => costs[x][y])
    const solved = async (problem) => {
      const result = await lab.solve(solverOf({ ...problem, method: 'exact', support: written() }, { proof: true }))
      judge.atMost('the gap', result.gap, 2e-9)
      judge.atMost("the checker's gap", asConditionalAs(result, unwrap(verify(result.proof))).gap, 2e-9)
      return result
    }
    const witnessesOf = ({ proof: { witness } }) => [witness, ...harms.map((harm) => harm(witness))]
    const judgeBracket = (lower, truth, upper) => {
      judge.atMost('a lower bound over the truth', lower - truth, ROUNDING)
      judge.atMost('the truth over an upper bound', truth - upper, ROUNDING)
    }

    if (between(0, 2) < Infinity) {
      const result = await solved({ task: 'ot', measures: [measures[0], measures[2]] })
      judgeBracket(result.lowerBound, between(0, 2), result.value)
      for (const witness of witnessesOf(result)) {
        const { right } = verify({ ...result.proof, witness })
        if (right) judgeBracket(right.lowerBound, between(0, 2), right.upperBound)
      }
      // Far from 0 the bounds are themselves rounded. Taking the offset off again is exact.
      const lifted = costs.map((row) => row.map((cost) => (cost < Infinity ? cost + OFFSET : 'Infinity')))
      const far = await lab.solve(solverOf({ ...result.proof.problem, support: { cost: lifted } }, {}))
      judgeBracket(
        far.lowerBound - OFFSET,
        assignment(atoms[0], atoms[2], (x, y) => lifted[x][y] - OFFSET),
        far.value - OFFSET,
      )
      // The plan of one pair of measures, passed off as that of another.
      const { right } = verify({ ...result.proof, problem: { ...result.proof.problem, measures: measures.slice(1) } })
      if (right && between(1, 2) < Infinity) judgeBracket(right.lowerBound, between(1, 2), right.upperBound)
      else if (right) judge.holds('a forbidden move is paid for', right.upperBound >= Number(scene.forbiddenCost) / 9)
    }

    const least = leastBetween(scene)
    if (least === Infinity) return
    const result = await solved({ task: 'barycenter', measures: measures.slice(0, 2), weights })
    if (result.forbiddenFrom) judge.count('forbidden moves')
    judgeBracket(result.lowerBound, least, result.objective)
    const excess = integral(weights, [between(0, 2), between(1, 2)]) - least
    const plans = []
    for (const k of excess < Infinity ? [0, 1] : [])
      plans.push((await solved({ task: 'ot', measures: [measures[k], measures[2]] })).proof.witness.plans[0])
    for (const witness of witnessesOf(result).flatMap((each) => [each, { ...each, plans }])) {
      const { right } = verify({ ...result.proof, answer: measures[2], witness })
      // Without an allowed plan, at least one atom takes a forbidden move.
      const paid = excess < Infinity ? excess : (Math.min(...weights) * Number(scene.forbiddenCost)) / 9
      if (right && right.gap < Infinity)
        judge.atMost("another measure's excess over its gap", paid - right.gap, ROUNDING)
    }
  },
})
