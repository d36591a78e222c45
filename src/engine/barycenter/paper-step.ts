// The iterations of src/solvers, on the engine's fields.
import { fieldArithmetic } from '../../fields/arithmetic.js'
import { debiasedStep } from '../../solvers/debiased.js'
import { ibpStep } from '../../solvers/ibp.js'
import { productStep } from '../../solvers/product.js'
import { sweep, type Iterate, type Start } from './algorithm-1.js'
import type { Setting } from './setting.js'

const STEPS: Record<Setting['method'], (setting: Setting, from: Start) => Iterate> = {
  debiased({ plans, K }, from) {
    const { a, Kta, alpha, b, d } = debiasedStep(fieldArithmetic, plans, K)(from)
    return { a, pushed: Kta, alpha, b, d, lastD: from.d }
  },
  // IBP has no d. The engine's bounds take it as Algorithm 1 with d = 1 throughout.
  ibp({ plans }, from) {
    const { a, Kta, alpha, b } = ibpStep(fieldArithmetic, plans)(from)
    return { a, pushed: Kta, alpha, b, d: from.d, lastD: from.d }
  },
  product({ plans }, from) {
    const { a, Kta, alpha, b, d, lastD } = productStep(fieldArithmetic, plans)(from)
    return { a, pushed: Kta, alpha, b, d, lastD }
  },
}

/** The paper has no damping, so a damped problem takes the engine's generalisation of its step. */
export const paperStep =
  (setting: Setting) =>
  (from: Start): Iterate =>
    (setting.damping > 0 ? sweep : STEPS[setting.method])(setting, from)
