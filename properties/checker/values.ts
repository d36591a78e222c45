import fc from 'fast-check'
import { oracleDivergence, oracleTransport } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { hardProblems, shrunk, VALUES, withoutForbiddenMoves } from '../generators/hard.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { damages } from '../harness/damage.js'
import { big, inFull, judgeEnclosure } from '../harness/fifty-digits.js'
import { resultOf, solverOf } from '../harness/stated.js'

export default claim({
  says: "at any cost/ε up to 1e9 the 50-digit value lies within the solver's bound, and in the checker's enclosure for any witness",
  runs: 150,
  shares: { 'beyond the oracle': [0, 0.05], 'cost/ε over 1e7': [0.05, 1] },
  input: fc.noBias(
    fc.tuple(
      withoutForbiddenMoves(
        hardProblems(VALUES, {
          cells: 3,
          isSmall: true,
          ratios: fc.oneof(decades(-4, 9), decades(-4, 9), decades(-16, -4)),
        }),
      ),
      fc.array(damages, { minLength: 30, maxLength: 30 }),
      fc.constantFrom(undefined, undefined, 1, 3, 10),
      fc.boolean(),
    ),
  ),
  needsFloat64: true,
  async check([{ problem: given, traits }, harms, maxIterations, isOdd], judge, lab) {
    const byVolume = given.reference && given.support.axes
    const problem =
      isOdd && given.power ? shrunk(given) : isOdd && byVolume ? { ...given, reference: 'lebesgue' } : given
    const truth =
      problem.task === 'ot' ? oracleTransport(inFull(problem)).right?.value : oracleDivergence(inFull(problem)).right
    if (!truth) return judge.count('beyond the oracle')
    judge.count(...traits)
    const { value, errorBound, proof } = resultOf(await lab.attempt(solverOf(problem, { proof: true, maxIterations })))
    judgeEnclosure(judge, "the solver's error", [-errorBound, errorBound], truth.minus(big(value)))
    const miss = Math.max(1, truth.abs().toNumber())
    judge.atMost(
      'a wrong answer over its gap',
      1 - (verify({ ...proof, answer: truth.toNumber() + miss }).right?.gap ?? miss) / miss,
      1e-9,
    )
    for (const witness of [proof.witness, ...harms.map((harm) => harm(proof.witness))]) {
      const { right } = verify({ ...proof, witness })
      judge.holds("the solver's own witness is accepted", right !== undefined || witness !== proof.witness)
      if (!right) continue
      judgeEnclosure(judge, 'the value', [right.lowerBound, right.upperBound], truth)
      judgeEnclosure(judge, 'the error', [-right.gap, right.gap], truth.minus(big(value)))
    }
  },
})
