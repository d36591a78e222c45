import { apply, kernel, transpose, type Field } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import type { Accuracy } from '../run/accuracy.js'
import { download, scoped } from '../run/loop.js'
import type { Run } from '../run/run.js'
import { marginalsOf, type Fit } from './fit.js'

/** The solution of OT^⊗ between two measures, or of a measure with itself. */
export interface Potentials {
  /** On every cell, empty ones too, with ⟨α, f⟩ = ⟨β, g⟩. With a ρ those are soft means. */
  readonly f: Float64Array
  readonly g: Float64Array
  readonly value: number
  /** NaN unless it was asked for. */
  readonly transportCost: number
  readonly marginals: Accuracy
  /** OT^⊗ is within this of `value`. */
  readonly errorBound: number
  /** If `errorBound` is for a first measure within this of α in L1, because no plan from α avoids the forbidden moves. */
  readonly massChange?: number
  /** If the plan that `marginals` is about needs more digits than f and g have. */
  plan?(): Float64Array[]
}

/** For a value that is the dual objective, or lies between that and the true one. */
export const boundsOn = (fit: Fit, epsilon: number): Pick<Potentials, 'marginals' | 'errorBound'> => ({
  marginals: marginalsOf(fit),
  errorBound: epsilon * (fit.infeasibility + fit.roundOff + 2 * fit.valueError),
})

/** −ε log K b on every row, or −ε log Kᵀa on every column: Sinkhorn's equation, read as the potential's definition. `known` is the same product on the occupied cells. */
export function* potentialOn(
  side: 'rows' | 'columns',
  run: Run,
  geometry: Geometry,
  x: Field,
  cells: Cells,
  known?: Field,
) {
  const K = () => (side === 'rows' ? kernel(geometry, undefined, cells) : transpose(kernel(geometry, cells)))
  const potential = yield* scoped(run, () =>
    download(run, known?.size === sizeOf(geometry[side]) ? known : apply(K(), x)),
  )
  for (let i = 0; i < potential.length; i++) potential[i] *= -geometry.epsilon
  return potential
}
