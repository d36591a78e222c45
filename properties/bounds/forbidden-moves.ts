import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { oracleTransport } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { assignment, atomic, leastBetween } from '../generators/atoms.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inFull } from '../harness/fifty-digits.js'
import { asConditionalAs, boundOf, solverOf } from '../harness/stated.js'

export default claim({
  says: 'Infinity and a huge cost forbid a move alike, and a problem is refused exactly when no assignment avoids them',
  runs: 200,
  needsFloat64: true,
  shares: { refused: [0.1, 1], 'forbidden moves avoided': [0.15, 1], 'by the oracle': [0.01, 1] },
  input: fc.noBias(
    fc.tuple(
      atomic(6),
      decades(-3, 2),
      fc.constantFrom('ot', 'ot exact', 'barycenter ibp', 'barycenter product', 'barycenter exact'),
    ),
  ),
  async check([scene, wanted, kind], judge, lab) {
    const { costs, written, atoms, measures, weights, forbiddenCost } = scene
    const [task, method] = kind.split(' ')
    const epsilon = method === 'exact' ? undefined : wanted
    const problem = { task, method, epsilon, weights, measures: measures.slice(0, 2) }
    const attempt = (price) => lab.attempt(solverOf({ ...problem, support: written(price) }, { proof: true }))
    const exact = task === 'ot' ? assignment(atoms[0], atoms[1], (x, y) => costs[x][y]) : leastBetween(scene)
    if (exact === Infinity) {
      judge.count('refused')
      // A huge cost forbids a move only if the matrix also has ordinary costs.
      const prices = costs.flat().some(Number.isFinite) ? ['Infinity', 1e300] : ['Infinity']
      for (const { left } of await Promise.all(prices.map(attempt)))
        judge.holds(`it is refused, not: ${left?.message}`, left?.kind === 'InvalidInput')
      // The same call succeeds once every move is allowed, so the refusal is for the lack of a plan.
      unwrap(await attempt(1))
      // A finite cost that cannot be avoided is paid, if float64 can.
      const paid = (await attempt(1e12)).right
      if (paid?.value) judge.atMost('the cost of an eighth over the value', 1e12 / 8 - paid.value, 2 + boundOf(paid))
      return
    }

    const [result, other] = [unwrap(await attempt('Infinity')), unwrap(await attempt(forbiddenCost))]
    if (result.forbiddenFrom) judge.count('forbidden moves avoided')
    const answers = [result, other].map(({ proof }) => [proof.answer].flat())
    answers[0].forEach((entry, i) => judge.near('the answer under a huge cost', answers[1][i], entry, 1e-12))
    for (const each of [result, other])
      judge.atMost(
        "the checker's gap",
        asConditionalAs(each, unwrap(verify(each.proof))).gap,
        1.5 * boundOf(each) + 1e-11 * (wanted + 1),
      )
    if (kind !== 'ot') return
    judge.atMost('the exact cost over the value', exact - result.value, result.errorBound)
    judge.atMost('the value over the exact cost', result.value - exact, epsilon * Math.log(8) + result.errorBound)
    if (costs.length > 4 || !result.forbiddenFrom) return
    judge.count('by the oracle')
    const truth = unwrap(oracleTransport(inFull({ ...problem, support: written(1e13 * epsilon) }))).value.toNumber()
    judge.near('the value', result.value, truth, result.errorBound)
    const { lowerBound, upperBound } = unwrap(verify(result.proof))
    judge.holds('the enclosure holds the value', lowerBound <= truth && truth <= upperBound)
  },
})
