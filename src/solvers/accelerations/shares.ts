// With a ρ, the plans of a barycenter share its mass out among them. Sweeps move those shares by only ε/ρ of the way.
import { scaled } from '../../fields/algebra.js'
import { extremes } from '../../measures/vectors.js'
import { after } from '../run/loop.js'
import type { Run } from '../run/run.js'
import type { Assessed } from '../transport/fit.js'
import { rangeOf, type Iteration } from '../transport/plan.js'
import type { Acceleration, Move } from './method.js'

/** Shares that hide less than this part of the tolerance are left as they are. */
const NEGLIGIBLE = 1e-3

/** Loose rows blur each plan's objective by their error times the costs' range, and a shift must stand out from that. */
function shiftedIfDue(run: Run, iteration: Iteration, { a, fit }: Assessed): Move | undefined {
  const { shifts = [], stiffness = 1 } = fit.soft ?? {}
  const [least, greatest] = extremes(shifts)
  const blur = (fit.marginalError * rangeOf(iteration)) / iteration.plans[0].geometry.epsilon + 4 * fit.valueError
  const isDue = greatest - least > blur && (greatest - least) ** 2 > NEGLIGIBLE * run.tolerance * stiffness
  return isDue ? { a: a.map((each, k) => scaled(each, shifts[k])) } : undefined
}

/**
 * An acceleration that starts afresh from the closed-form step in the shares, whenever that is due. It is the
 * translation of Séjourné, Vialard and Peyré (2022), for each plan by itself.
 */
export const sharingMass = <M extends Move, Seen>(
  run: Run,
  iteration: Iteration,
  inner: Acceleration<M, Seen>,
): Acceleration<Move & { readonly own?: M }, { readonly shifted: Move } | { readonly seen: Seen }> => ({
  givesUp: inner.givesUp,
  look(sweep) {
    const shifted = shiftedIfDue(run, iteration, sweep)
    return shifted ? { shifted } : { seen: inner.look(sweep) }
  },
  move: (looked, last, history) =>
    'shifted' in looked
      ? looked.shifted
      : after(inner.move(looked.seen, last?.own, history), (own) => ({ a: own.a, from: own.from, own })),
})
