import { decades } from '../generators/numbers.js'
import { pairs } from '../generators/problems.js'
import { debiasableSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'

export default claim({
  says: 'as ε → ∞, OT^⊗ tends to ⟨C, α ⊗ β⟩ and S_ε to the energy distance, as 1/ε',
  runs: 100,
  input: pairs(debiasableSpaces(), decades(1, 20)),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, reach, options } = problem
    const independent = (x, y) =>
      integral(
        x.masses,
        costs.map((row) => integral(y.masses, row)),
      )
    // Hoeffding's lemma bounds how far a soft minimum lies below the mean.
    const allowed = reach ** 2 / (8 * options.epsilon) + lab.valueError(problem)
    const energy = independent(alpha, beta) - (independent(alpha, alpha) + independent(beta, beta)) / 2
    judge.near('OT^⊗', (await lab.transport(alpha, beta, options)).value, independent(alpha, beta), allowed)
    judge.near('S_ε', (await lab.divergence(alpha, beta, options)).value, energy, allowed)
  },
})
