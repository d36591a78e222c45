import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { BARYCENTERS, DAMPED, EXACT, VALUES } from '../generators/hard.js'
import { between, decades, exactly, normalized } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { boundOf, solverOf } from '../harness/stated.js'

const CELLS = 8
const UNBALANCED = [{ task: 'divergence' }, { task: 'barycenter', method: 'debiased' }].map((kind) => ({
  ...kind,
  rho: 1,
}))

export default claim({
  says: 'a cost that no plan needs changes neither the tolerance in force nor the answer, however large it is',
  runs: 60,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(
      fc.constantFrom(...BARYCENTERS, ...DAMPED, ...VALUES, ...EXACT, ...UNBALANCED),
      exactly(
        2,
        exactly(CELLS, between(0.5, 1)).map((masses) => normalized(masses)),
      ),
      decades(-4, -2),
      exactly(CELLS, fc.oneof(decades(1, 12), decades(1, 12), decades(12, 90))),
      fc.boolean(),
    ),
  ),
  async check([kind, measures, epsilon, sizes, areAlike], judge, lab) {
    // No quantile of such measures moves by more than three cells, and the kernel is under e⁻⁵⁰ from five cells on.
    const costWith = (far) =>
      measures[0].map((_, i) => measures[0].map((__, j) => (Math.abs(i - j) < 5 ? ((i - j) / 7) ** 2 : far(i, j))))
    const isExact = kind.method === 'exact'
    const solved = (far) =>
      lab.solve(
        solverOf(
          { ...kind, measures, support: { cost: costWith(far) }, ...(!isExact && { epsilon }) },
          { proof: true },
        ),
      )
    const [plain, result] = [await solved(() => 1), await solved((i, j) => sizes[areAlike ? 0 : Math.abs(i - j)])]

    const isLoose = kind.task === 'barycenter' && ['debiased', 'product'].includes(kind.method)
    const tolerance = isLoose ? 1e-4 : 1e-9
    judge.atMost('the tolerance in force', result.tolerance, tolerance)
    judge.holds('nothing is assumed', result.assumptions === undefined)
    // A value's marginals are within the tolerance, which is worth that share of the costs in use.
    // An unused cost under 1,600 ε is not told apart from those.
    const allowed = isExact ? 1e-11 : tolerance * (kind.task === 'barycenter' ? epsilon : 3 + 1600 * epsilon)
    judge.atMost('the bound', boundOf(result), allowed)
    judge.atMost("the checker's gap", unwrap(verify(result.proof)).gap, 1.5 * allowed)
    if (kind.task !== 'barycenter')
      return judge.near('the value', result.value, plain.value, boundOf(result) + boundOf(plain))
    // The lower bound of the plain problem, against this answer.
    const witness = {
      ...plain.proof.witness,
      ...(isExact
        ? { plans: result.proof.witness.plans }
        : { logA: result.proof.witness.logA, logD: result.proof.witness.logD }),
    }
    judge.atMost(
      'the excess in the plain problem',
      unwrap(verify({ ...plain.proof, answer: result.proof.answer, witness })).gap,
      3 * allowed,
    )
  },
})
