import fc from 'fast-check'
import { on, pairsOfKinds, shares } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral, mix } from '../harness/dense.js'

const STEP = 1e-3

export default claim({
  says: 'Proposition 3, Corollary 1: the gradients of OT^⊗, OT^U, OT^L and S_ε match finite differences',
  runs: 100,
  input: fc.tuple(pairsOfKinds(), fc.constantFrom(0, 1), shares),
  async check([problem, side, share], judge, lab) {
    const { kind, alpha, beta, options } = problem
    const [from, to] = side === 0 ? [alpha, problem.otherAlpha] : [beta, problem.otherBeta]
    const at = (position) => {
      const moved = on(from, mix(from.masses, to.masses, position))
      return lab.between(kind, side === 0 ? moved : alpha, side === 0 ? beta : moved, options)
    }
    const [before, here, after] = [await at(share - STEP), await at(share), await at(share + STEP)]
    const slope = integral(to.masses, here.gradients[side]) - integral(from.masses, here.gradients[side])
    // A convex function's slope lies between its two one-sided differences, with no term for truncation.
    const allowed = (3 * lab.errorOfKind(problem)) / STEP
    judge.atMost('the slope over the forward difference', slope - (after.value - here.value) / STEP, allowed)
    judge.atMost('the backward difference over the slope', (here.value - before.value) / STEP - slope, allowed)
  },
})
