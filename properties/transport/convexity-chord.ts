import fc from 'fast-check'
import { on, pairsOfKinds, shares } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { mix } from '../harness/dense.js'

export default claim({
  says: 'Proposition 4: OT^⊗, OT^U, OT^L and S_ε lie below their chords',
  runs: 100,
  input: fc.tuple(pairsOfKinds(), shares),
  async check([problem, share], judge, lab) {
    const { kind, alpha, beta, otherBeta, options } = problem
    const value = async (measure) => (await lab.between(kind, alpha, measure, options)).value
    const chord = (1 - share) * (await value(beta)) + share * (await value(otherBeta))
    judge.atMost(
      'the value over the chord',
      (await value(on(beta, mix(beta.masses, otherBeta.masses, share)))) - chord,
      2 * lab.errorOfKind(problem),
    )
  },
})
