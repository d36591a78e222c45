import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { oracleDivergence, oracleTransport } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { degenerateProblems } from '../generators/degenerate.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { big, bigMasses, inFull, judgeEnclosure, total } from '../harness/fifty-digits.js'
import { resultOf, solverOf } from '../harness/stated.js'

export default claim({
  says: 'where a plan falls apart into groups, a value is within its bound of the 50-digit one, and its plan within the tolerance',
  runs: 50,
  needsFloat64: true,
  shares: { 'beyond the oracle': [0, 0.1], NotConverged: [0, 0.1] },
  input: fc.noBias(fc.tuple(degenerateProblems([{ task: 'ot' }, { task: 'divergence' }]), decades(-15, -9))),
  async check([{ problem, traits }, tolerance], judge, lab) {
    const isPlain = problem.task === 'ot'
    const truth = isPlain ? oracleTransport(inFull(problem)).right?.value : oracleDivergence(inFull(problem)).right
    if (!truth) return judge.count('beyond the oracle')
    const outcome = await lab.attempt(solverOf(problem, { tolerance, proof: true, ...(isPlain && { plan: true }) }))
    const { value, errorBound, marginalError, assumptions, plan, proof } = resultOf(outcome)
    judge.count(...traits, outcome.left?.kind ?? 'converged')
    const { lowerBound, upperBound } = unwrap(verify(proof))
    judgeEnclosure(judge, "the value, by the checker's bounds", [lowerBound, upperBound], truth)
    if (assumptions) return judge.count('conditional')
    judgeEnclosure(judge, "the solver's error", [-errorBound, errorBound], truth.minus(big(value)))
    if (!plan || marginalError > 1e-13) return
    const masses = bigMasses(problem.measures[0])
    const errors = plan.map((row, i) =>
      total(Array.from(row, (entry) => big(entry)))
        .minus(masses[i])
        .abs(),
    )
    // Its entries are floats.
    judge.atMost("the error of the plan's rows", total(errors).toNumber(), marginalError + 2 * Number.EPSILON)
  },
})
