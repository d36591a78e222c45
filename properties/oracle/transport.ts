import { unwrap } from '../../src/index.js'
import { oracleDivergence, oracleTransport } from '../../src/oracle/index.js'
import { epsilons, pairsOfKinds } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { forOracle } from '../harness/for-oracle.js'

export default claim({
  says: 'OT^⊗, OT^U, OT^L and S_ε match the 50-digit solver, within the bounds that they report',
  runs: 40,
  input: pairsOfKinds(undefined, epsilons(-3, 8), 6),
  async check(problem, judge, lab) {
    const { kind, alpha, beta, options } = problem
    const request = forOracle(problem, [alpha, beta])
    const expected =
      kind === 'divergence'
        ? unwrap(oracleDivergence(request))
        : unwrap(oracleTransport({ ...request, reference: kind })).value
    const allowed = lab.errorOfKind(problem)
    judge.near('the value', (await lab.between(kind, alpha, beta, options)).value, expected.toNumber(), allowed)
    const rough = await lab.between(kind, alpha, beta, { ...options, tolerance: 0.01 })
    judge.near(
      'a rough value',
      rough.value,
      expected.toNumber(),
      rough.errorBound + lab.rounding(problem) * problem.reach,
    )
  },
})
