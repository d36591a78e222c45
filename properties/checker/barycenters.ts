import fc from 'fast-check'
import { oracleObjective } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { BARYCENTERS, hardProblems, withoutForbiddenMoves } from '../generators/hard.js'
import { claim } from '../harness/claim.js'
import { damages } from '../harness/damage.js'
import { inFull, judgeEnclosure, objectivesAt } from '../harness/fifty-digits.js'
import { certifying, isRightlyUneven, resultOf, solverOf } from '../harness/stated.js'

export default claim({
  says: 'at any cost/ε up to 1e9, no gap of the solver, of certify or of a damaged witness is under the 50-digit excess',
  runs: 24,
  shares: { 'beyond the oracle': [0, 0.1], 'cost/ε over 1e4': [0.15, 1] },
  input: fc.noBias(
    fc.tuple(
      withoutForbiddenMoves(hardProblems(BARYCENTERS, { cells: 3, inputs: 2, isSmall: true })),
      fc.array(damages, { minLength: 30, maxLength: 30 }),
      fc.constantFrom(1, 3, 10, 30, 100),
    ),
  ),
  needsFloat64: true,
  async check([{ problem, traits }, harms, maxIterations], judge, lab) {
    judge.count(...traits)
    const outcomes = []
    for (const more of [{ tolerance: 1e-12, maxIterations: 2000 }, {}, { maxIterations }])
      outcomes.push(await lab.attempt(solverOf(problem, { proof: true, ...more })))
    if (outcomes.some((outcome) => isRightlyUneven(problem, outcome))) return judge.count('beyond the oracle')
    const results = outcomes.map(resultOf)
    const objectives = objectivesAt(
      results.map(({ proof }) => proof.answer),
      (candidate) => oracleObjective(inFull({ ...problem, candidate })).right,
    )
    if (!objectives) return judge.count('beyond the oracle')
    const least = objectives.reduce((x, y) => (x.lt(y) ? x : y))
    for (const [r, { gap, proof }] of results.entries()) {
      const excess = objectives[r].minus(least)
      judgeEnclosure(judge, "the excess, by the solver's gap", [0, gap], excess)
      // `certify` takes no ρ.
      if (!problem.rho) {
        const certificate = resultOf(certifying(problem, proof.answer, { maxIterations: 3000 }))
        judgeEnclosure(judge, "F, by certify's bounds", [certificate.lowerBound, certificate.objective], objectives[r])
        judgeEnclosure(judge, "the excess, by certify's gap", [0, certificate.gap], excess)
        judge.atMost("certify's least gap over the excess", certificate.leastGap - excess.toNumber(), results[0].gap)
      }
      // A witness for one answer is a poor one for another.
      const witnesses = [...results.map((other) => other.proof.witness), ...harms.map((harm) => harm(proof.witness))]
      for (const witness of witnesses) {
        const { right } = verify({ ...proof, witness })
        judge.holds("the solver's own witness is accepted", right !== undefined || witness !== proof.witness)
        if (right) judgeEnclosure(judge, "the excess, by the checker's gap", [0, right.gap], excess)
      }
    }
  },
})
