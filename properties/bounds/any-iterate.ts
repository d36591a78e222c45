import fc from 'fast-check'
import { measure, selfTransport, transport, unwrap, wasm } from '../../src/index.js'
import { enclosedObjective, leastObjective } from '../../src/proof/barycenter.js'
import { verify } from '../../src/proof/index.js'
import { measureOf } from '../../src/proof/measure.js'
import { settingOf as forChecker } from '../../src/proof/problem.js'
import { averagingOf, scalingsOf } from '../../src/proof/verify.js'
import { BARYCENTERS, hardProblems, VALUES, withoutForbiddenMoves } from '../generators/hard.js'
import { knifeEdges } from '../generators/knife-edges.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { hasIndefiniteKernel } from '../harness/fifty-digits.js'
import { sloppy } from '../harness/sloppy.js'
import { boundOf, resultOf, settingOf, solverOf } from '../harness/stated.js'

/** For the solves that judge, whose bounds hold wherever they stop. */
const JUDGING_SWEEPS = 1000

const onEdges = fc
  .tuple(knifeEdges, fc.constantFrom(...BARYCENTERS, ...VALUES), fc.nat(4))
  .map(([edge, kind, dice]) => {
    const { rounding, signs, common, support, epsilon, weights } = edge
    const measures =
      dice > 0 ? edge.measures : edge.measures.map((_, k) => common.map((_, i) => +(i === k % common.length)))
    const inputs = kind.task === 'barycenter' ? { measures, weights } : { measures: [measures[0], common] }
    return { problem: { ...kind, support, epsilon, ...inputs }, executor: sloppy(rounding, signs) }
  })

const others = withoutForbiddenMoves(hardProblems([...BARYCENTERS, VALUES[0]], { cells: 6 })).map(({ problem }) => ({
  problem,
  executor: wasm,
}))

/** Far from the origin or from cost 0, and at a cost/ε where float64 has no digits left. */
const extremes = fc
  .tuple(
    withoutForbiddenMoves(
      hardProblems([...BARYCENTERS, ...VALUES], { cells: 6, ratios: fc.oneof(decades(-60, 80), decades(-8, 17)) }),
    ),
    fc.constantFrom(0, 0, 1e3, -1e7),
  )
  .map(([{ problem }, offset]) => {
    const [[form, rows]] = Object.entries(problem.support)
    return {
      problem: { ...problem, support: { [form]: rows.map((row) => row.map((x) => x + offset)) } },
      executor: wasm,
    }
  })

const needsDefiniteKernel = ({ task, method }) => task === 'divergence' || method === 'debiased'

/** From under F(answer) − the witness's lower bound: what the solver's gap must cover, to the checker's precision. */
function provedExcess(proof) {
  const { measures, cost, columns } = settingOf(proof.problem)
  const [answer, { epsilon }] = [unwrap(measure(columns, proof.answer)), proof.problem]
  const options = { epsilon, cost, proof: true, maxIterations: JUDGING_SWEEPS }
  const plans = measures.map((input) => resultOf(transport(input, answer, options)).proof)
  const own = proof.witness.logD && resultOf(selfTransport(answer, options)).proof
  const witness = { ...proof.witness, logA: plans.map((plan) => plan.witness.logA[0]), logD: own?.witness.logA[0] }
  const widths = (own ? [...plans, own] : plans)
    .map((each) => unwrap(verify(each)))
    .map((each) => each.upperBound - each.lowerBound)
  const setting = forChecker(proof.problem, witness)
  const averaging = averagingOf(setting, proof.problem)
  const [, objective] = enclosedObjective(
    averaging,
    measureOf(proof.answer),
    scalingsOf(setting, witness, 'primal'),
  ).tightened()
  const least = leastObjective(averaging, scalingsOf(setting, witness, 'dual'))
  // The checker's round-off in the entropy grows with the damping.
  return epsilon * (objective - least) - 3 * Math.max(...widths) - (1e-11 + 1e-13 * averaging.damping) * epsilon
}

export default claim({
  says: 'wherever a solve stops, and on an executor that errs as much as it admits, its bound covers what its witness proves',
  runs: 800,
  needsFloat64: true,
  shares: { NotConverged: [0.1, 1], sloppy: [0.4, 1], 'no longer definite': [0, 0.02] },
  input: fc.noBias(
    fc.tuple(
      fc.oneof(onEdges, onEdges, others, extremes),
      fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 12, max: 300 })),
      fc.option(decades(-6, 0), { nil: undefined }),
      fc.constantFrom('accelerated', 'accelerated', 'paper'),
    ),
  ),
  check([{ problem, executor }, maxIterations, tolerance, algorithm], judge) {
    const isBarycenter = problem.task === 'barycenter'
    const outcome = solverOf(problem, { proof: true, maxIterations, tolerance, ...(isBarycenter && { algorithm }) })(
      executor,
    )
    // An offset rounds a matrix, which at a tiny ε can spoil its kernel.
    if (outcome.left?.kind === 'InvalidInput' && needsDefiniteKernel(problem) && hasIndefiniteKernel(problem))
      return judge.count('no longer definite')
    const result = resultOf(outcome)
    judge.count(executor.name, outcome.left?.kind ?? 'converged')
    if (tolerance) judge.holds('a tolerance that was asked for stays', result.tolerance === tolerance)
    if (outcome.right) judge.atMost('the marginal error', result.marginalError, result.tolerance)
    if (isBarycenter && outcome.right)
      judge.atMost('the gap', result.gap, result.tolerance * problem.epsilon * (1 + 1e-15))
    // Solving the problem again cannot refute a bound that the checker has proved.
    if (verify(result.proof).right?.gap <= boundOf(result)) return judge.count('proved by its own witness')
    if (isBarycenter) return judge.atMost('F over the lower bound', provedExcess(result.proof), result.gap)
    const { lowerBound, upperBound } = unwrap(
      verify(resultOf(solverOf(problem, { proof: true, maxIterations: JUDGING_SWEEPS })(wasm)).proof),
    )
    judge.atMost("the value's error", Math.max(lowerBound - result.value, result.value - upperBound), result.errorBound)
  },
})
