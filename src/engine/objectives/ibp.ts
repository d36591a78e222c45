// F(α) = Σ w_k OT^U(α_k, α), which iterative Bregman projections (IBP) minimise.
import { fieldArithmetic } from '../../fields/arithmetic.js'
import { ibpStep } from '../../solvers/ibp.js'
import { boundFrom } from '../barycenter/lower-bound.js'
import type { Fit } from '../transport/fit.js'
import type { Objective } from './objective.js'

/**
 * The upper and the lower bound are the same number, so its round-off cancels. What is left is the round-off of the
 * costs and of α = P / ΣP. Where no plan has a choice, α is the minimiser up to an error in log P, and F is strongly
 * convex in that error.
 */
export function ibpRoundOff({ roundOff, valueError, costError }: Fit): number {
  return Math.min(2 * valueError, 2 * valueError ** 2) + (roundOff > 0 ? roundOff + 2 * costError : 0)
}

export const ibp: Objective = {
  isDebiased: false,
  entropyWeight: 1,
  movesD: false,
  hasCoarseCorrection: true,
  defaultTolerance: 1e-9,
  // IBP has no d. The engine's bounds take it as Algorithm 1 with d = 1 throughout.
  printedStep({ plans }, from) {
    const { a, Kta, alpha, b } = ibpStep(fieldArithmetic, plans)(from)
    return { a, pushed: Kta, alpha, b, d: from.d, lastD: from.d }
  },
  nextD: () => (d) => d,
  lowerBound: (run, setting, at) => boundFrom(run, setting, at.fit.dual, at.fit.valueError, at),
  certificate: (_run, _setting, { fit }, lower) => ({
    fit,
    lower,
    objective: fit.dual,
    dualityGap: 0,
    roundOff: ibpRoundOff(fit),
  }),
  witness: () => ({}),
}
