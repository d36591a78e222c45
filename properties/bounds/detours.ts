import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { measureOf } from '../../src/proof/measure.js'
import { settingOf } from '../../src/proof/problem.js'
import { enclosedTransport } from '../../src/proof/transport.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { big, total } from '../harness/fifty-digits.js'
import { solverOf } from '../harness/stated.js'

const proofOf = (problem, answer, witness) => ({
  format: 'debiased-sinkhorn-proof',
  version: 1,
  problem,
  answer,
  witness,
})

export default claim({
  says: 'where mass may only stay or step right, a sliver that must cross every cell is paid for, and one that must go left is never free',
  runs: 60,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(
      fc.constantFrom(4, 8, 16),
      fc.integer({ min: -44, max: -6 }),
      fc.constantFrom(0, 1),
      decades(-4, 1),
      fc.constantFrom('Infinity', 1e200),
    ),
  ),
  async check([cells, exponent, step, epsilon, forbiddenCost], judge, lab) {
    const [sliver, indices] = [2 ** exponent, [...Array(cells).keys()]]
    const costWith = (price) => ({
      cost: indices.map((i) => indices.map((j) => (j === i ? 0 : j === i + 1 ? price : forbiddenCost))),
    })
    const even = indices.map(() => 1 / cells)
    const tilted = (by) => even.map((mass, i) => mass + (i === 0 ? by : i === cells - 1 ? -by : 0))
    const problem = { task: 'ot', support: costWith(step), measures: [tilted(sliver), even] }

    // There is one plan: the sliver steps right from every cell but the last.
    const entries = indices.flatMap((i) => [
      problem.measures[0][i] - (i < cells - 1 ? sliver : 0),
      i < cells - 1 ? sliver : 0,
    ])
    const cost = (cells - 1) * sliver * step
    const negativeEntropy = (masses) => total(masses.filter(Boolean).map((mass) => big(mass).times(big(mass).ln())))
    const divergence = negativeEntropy(entries).minus(negativeEntropy(problem.measures[0])).minus(negativeEntropy(even))
    const value = divergence.times(big(epsilon)).plus(big(cost)).toNumber()
    const entropic = await lab.solve(solverOf({ ...problem, epsilon }, { proof: true }))
    judge.near('the value', entropic.value, value, entropic.errorBound)
    const exact = await lab.solve(solverOf({ ...problem, method: 'exact' }, { proof: true }))
    judge.near('the exact cost', exact.value, cost, exact.gap)

    // Witnesses that leave the sliver where it is.
    const forbiddenFrom = forbiddenCost === 'Infinity' ? undefined : forbiddenCost
    const level = even.map(() => 0)
    const enclosure = enclosedTransport(
      settingOf({ ...problem, epsilon }, { forbiddenFrom }).cost(0, 1),
      ...problem.measures.map(measureOf),
      level,
    )
    judge.atMost("the value over a lazy witness's bound", value - epsilon * enclosure.tightened()[1], 0)
    const staying = { forbiddenFrom, potentials: [level], plans: [indices.map((i) => [i, i, 1 / cells])] }
    const lazy = verify(proofOf({ ...problem, method: 'exact' }, cost, staying)).right
    if (lazy) judge.atMost("the exact cost over a lazy plan's bound", cost - lazy.upperBound, 0)
    const checked = unwrap(verify(entropic.proof))
    judge.holds(
      'the plan exists, so nothing is assumed',
      !checked.conditional && !entropic.assumptions && !exact.assumptions,
    )
    judge.atMost("the checker's gap", checked.gap, 1.5 * entropic.errorBound + 1e-12 * (1 + epsilon))

    const backwards = { ...problem, measures: [tilted(-sliver), even] }
    const apart = { task: 'barycenter', support: costWith(forbiddenCost), measures: backwards.measures }
    const impossible = [
      { ...backwards, epsilon },
      { ...backwards, method: 'exact' },
    ]
    // A barycenter's marginals have the round-off of the penalty on forbidden moves.
    if (sliver > 1e-9)
      impossible.push({ ...apart, epsilon: 1 }, { ...apart, epsilon: 1, method: 'ibp' }, { ...apart, method: 'exact' })
    for (const each of impossible) {
      const { left } = await lab.attempt(solverOf(each, {}))
      judge.holds(`${each.task} ${each.method} is refused`, left?.kind === 'InvalidInput')
      // The same call succeeds if no mass has to move, so the refusal is for the lack of a plan.
      await lab.solve(solverOf({ ...each, measures: [even, even] }, {}))
    }
    // Going left is paid in full. The sliver can take one forbidden move for the whole way.
    for (const { proof } of [entropic, exact]) {
      const { right } = verify({ ...proof, problem: { ...proof.problem, measures: backwards.measures } })
      judge.holds('the checker pays for it, or refuses', !right || right.upperBound >= sliver * Number(forbiddenCost))
    }
    const pretended = { ...problem, support: costWith(1), method: 'exact' }
    const { right } = verify(proofOf(pretended, 0, { ...staying, forbiddenFrom: 1 }))
    judge.atMost('a cost that the witness calls forbidden, over the bound', sliver - right.upperBound, 0)
  },
})
