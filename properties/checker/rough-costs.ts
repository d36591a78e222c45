import fc from 'fast-check'
import { unwrap, wasm } from '../../src/index.js'
import { leastObjective } from '../../src/proof/barycenter.js'
import { leastCost, planCost } from '../../src/proof/exact.js'
import { measureOf } from '../../src/proof/measure.js'
import { settingOf } from '../../src/proof/problem.js'
import { enclosedTransport } from '../../src/proof/transport.js'
import { averagingOf, scalingsOf } from '../../src/proof/verify.js'
import { BARYCENTERS, hardProblems } from '../generators/hard.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { integral, negativeEntropy } from '../harness/dense.js'
import { solverOf } from '../harness/stated.js'

/** Off by all of its stated error, in one direction. */
const rough = ({ tables: [first, ...rest] }, error) => ({
  tables: [{ ...first, at: (i, j) => first.at(i, j) + error }, ...rest],
  error: 1.001 * Math.abs(error),
})

export default claim({
  says: "the checker's bounds hold for costs that are off by all of their stated error, made large enough to see",
  runs: 60,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(
      hardProblems(BARYCENTERS, { cells: 5, isSmall: true, ratios: decades(-1, 2) }).filter(
        ({ problem }) => !problem.support.cost,
      ),
      decades(-2, 0),
      fc.constantFrom(-1, 1),
    ),
  ),
  async check([{ problem }, size, sign], judge, lab) {
    const { support, power, measures, epsilon, method } = problem
    const { proof } = unwrap(solverOf(problem, { proof: true })(wasm))
    const setting = settingOf(proof.problem, {})
    const cost = rough(setting.cost(0, 0), sign * size)
    const pair = { task: 'ot', support, power, measures: [measures[0], proof.answer] }
    const [alpha, beta] = pair.measures.map(measureOf)
    const logsOf = (logs) => logs.map((log) => log ?? -Infinity)

    const entropic = await lab.solve(solverOf({ ...pair, epsilon }, { proof: true }))
    const [low, high] = enclosedTransport(cost, alpha, beta, logsOf(entropic.proof.witness.logA[0])).value
    judge.atMost(
      'the value outside its enclosure',
      Math.max(low * epsilon - entropic.value, entropic.value - high * epsilon),
      entropic.errorBound,
    )

    const exact = await lab.solve(solverOf({ ...pair, method: 'exact' }, { proof: true }))
    const { plans, potentials } = exact.proof.witness
    const input = { index: 0, weight: [1, 1], measure: alpha, cost }
    judge.atMost(
      'the exact cost over its plan',
      exact.lowerBound - epsilon * planCost(cost, alpha, beta, plans[0]).value[1],
      0,
    )
    const lower = epsilon * leastCost([input], () => potentials[0].map((f) => f / epsilon), beta)
    judge.atMost('the least cost over the exact one', lower - exact.value, 0)

    // F at the answer, without the inputs' own terms.
    const value = (first, second) =>
      unwrap(solverOf({ ...pair, epsilon, measures: [first, second] }, {})(wasm)).value / epsilon
    const averaging = averagingOf(setting, proof.problem)
    const own = {
      ibp: negativeEntropy(proof.answer) + Math.log(proof.answer.length),
      product: 0,
      debiased: -value(proof.answer, proof.answer) / 2,
    }
    const weights = problem.weights ?? measures.map(() => 1 / measures.length)
    const objective =
      integral(
        weights,
        measures.map((masses) => value(masses, proof.answer)),
      ) + own[method]
    const inputs = averaging.inputs.map((each) => ({ ...each, cost }))
    // The bound does not depend on the scale of e.
    const witness = { ...proof.witness, logE: proof.witness.logE?.map((log) => (log === null ? log : log + 3 * sign)) }
    for (const change of [{ inputs }, { debiasing: averaging.debiasing && { ...averaging.debiasing, cost } }]) {
      const least = leastObjective({ ...averaging, ...change }, scalingsOf(setting, witness, 'dual'))
      judge.atMost('the least objective over F', least - objective, 1e-6)
    }
  },
})
