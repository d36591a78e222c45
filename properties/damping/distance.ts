import fc from 'fast-check'
import { barycenter, certify, unwrap } from '../../src/index.js'
import { oracleBarycenter } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { DAMPED_METHODS } from '../generators/damped.js'
import { decades } from '../generators/numbers.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { l1 } from '../harness/dense.js'
import { forOracle } from '../harness/for-oracle.js'
import { resultOf } from '../harness/stated.js'

export default claim({
  says: 'no measure is further in L1 from the 50-digit minimiser than the distance of the solver, certify or the checker',
  runs: 10,
  input: fc.noBias(
    fc.tuple(barycenters({ methods: DAMPED_METHODS, cells: 4, inputs: 2, epsilon: decades(-1.5, 1) }), decades(-2, 2)),
  ),
  async check([problem, damping], judge, lab) {
    const { measures, rival, options } = problem
    const { method, weights } = options
    const exact = unwrap(oracleBarycenter({ ...forOracle(problem, measures), method, weights, damping }))
    const minimiser = exact.barycenter.map((mass) => mass.toNumber())
    // The oracle is itself within √(2e-18 / λ).
    const judgeDistance = (whose, { masses }, { distance }) =>
      judge.atMost(`the L1 error, by ${whose}`, l1(masses, minimiser), distance + 2e-8)
    const settings = { ...solving(problem, lab.reachable(1e-9)), damping, proof: true }
    for (const maxIterations of [1, 2, 4, 8, 16, 10_000]) {
      const result = resultOf(
        await lab.attempt((executor) => barycenter(measures, { ...settings, maxIterations, executor })),
      )
      judgeDistance('the solver', result.measure, result)
      judgeDistance('the checker', result.measure, unwrap(verify(result.proof)))
      if (maxIterations > 16) judge.atMost('the last distance', result.distance, lab.isFloat64 ? 1e-3 : 0.5)
    }
    // For a measure that is nearly flat, and λ large, Pinsker's inequality is nearly an equality.
    const tilted = { ...rival, masses: rival.masses.map((mass, j) => 0.1 * mass + 0.9 * minimiser[j]) }
    for (const candidate of [rival, tilted]) {
      const certificate = unwrap(certify(candidate, measures, { ...options, damping }))
      judgeDistance('certify', candidate, certificate)
      const { proof } = unwrap(barycenter(measures, { ...settings, tolerance: undefined }))
      judgeDistance('the checker', candidate, unwrap(verify({ ...proof, answer: Array.from(candidate.masses) })))
    }
  },
})
