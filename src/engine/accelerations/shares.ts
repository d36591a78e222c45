// With a ρ, the plans of a barycenter share its mass out among them. Sweeps move those shares by only ε/ρ of the way.
import { scaled, type Fields } from '../../fields/algebra.js'
import { after, type Eventually } from '../run/loop.js'
import type { Run } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import { rangeOf, type Iteration } from '../transport/plan.js'
import type { Acceleration, Move } from './method.js'

/** Shares that hide less than this part of the tolerance are left as they are. */
const NEGLIGIBLE = 1e-3

/** Loose rows blur each plan's objective by their error times the costs' range, and a shift must stand out from that. */
function isDue(run: Run, iteration: Iteration, { soft, valueError }: Fit): boolean {
  if (!soft) return false
  const { stiffness, rowError, shareError } = soft
  const blur = (rowError * rangeOf(iteration)) / iteration.plans[0].geometry.epsilon + 4 * valueError
  const matters = shareError > rowError || stiffness * shareError ** 2 > NEGLIGIBLE * run.tolerance
  return matters && stiffness * shareError > blur
}

interface Sharing<M> extends Move {
  readonly own?: M
  /** Where the last shift started. */
  readonly before?: { readonly a: Fields; readonly fit: Fit }
  /** Set once a shift has not halved the shares' error, as happens where ρ is under the costs. */
  readonly hasFailed?: boolean
}

/**
 * An acceleration that starts afresh from the closed-form step in the shares, whenever that is due. It is the
 * translation of Séjourné, Vialard and Peyré (2022), for each plan by itself.
 */
export const sharingMass = <M extends Move, Seen>(
  run: Run,
  iteration: Iteration,
  inner: Acceleration<M, Seen>,
): Acceleration<Sharing<M>, { readonly a: Fields; readonly fit: Fit; readonly seen: Seen }> => ({
  givesUp: inner.givesUp,
  look: (sweep) => ({ a: sweep.a, fit: sweep.fit, seen: inner.look(sweep) }),
  move({ a, fit, seen }, last, history): Eventually<Sharing<M>> {
    const { before, hasFailed } = last ?? {}
    if (hasFailed || !isDue(run, iteration, fit))
      return after(inner.move(seen, last?.own, history), (own) => ({
        a: own.a,
        from: own.from,
        own,
        before,
        hasFailed,
      }))
    const errorOf = ({ soft }: Fit) => soft?.shareError ?? 0
    if (before && errorOf(fit) > errorOf(before.fit) / 2)
      return { a: fit.dual >= before.fit.dual ? a : before.a, hasFailed: true }
    return { a: a.map((each, k) => scaled(each, fit.soft?.shifts[k] ?? 0)), from: { a, fit }, before: { a, fit } }
  },
})
