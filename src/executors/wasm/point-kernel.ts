import type { PairwiseGeometry } from '../../geometry/geometry.js'
import { costRange } from '../../geometry/range.js'
import { centredPoints } from '../../geometry/scaled.js'
import type { Cells } from '../../measures/occupied.js'
import { extremes, productOf } from '../../measures/vectors.js'
import { blockOperator } from './block-kernel.js'
import type { Arena } from './heap.js'
import { latticeProducts } from './lattice-kernel.js'
import { latticesFor } from './lattice.js'
import { gainsOnLine, lineProduct } from './line-kernel.js'
import { EXP_WORK, type Machine } from './machine.js'
import type { Operator, Operators } from './operator.js'
import { PlainFirst } from './plain-first.js'

/** In units of √ε: the width of the blocks that a row does not skip. */
const REACH = 16
/** A table of all pairs serves best while they are few, or their costs over ε stay under this. */
const [FEW_PAIRS, STEEP_RATIO] = [2 ** 15, 1000]

function lazily<A>(make: () => A): () => A {
  let made: A | undefined
  return () => (made ??= make())
}

/** The share of the pairs that rows sum, if the columns fill their box evenly. */
const shareInReach = (ys: readonly Float64Array[]) =>
  productOf(ys.map(extremes).map(([least, greatest]) => Math.min(1, REACH / (greatest - least))))

/** The memory that a kernel may take to speed its products up. */
export interface Allowance {
  readonly isBrief: boolean
  readonly mayTabulate: boolean
  readonly mayAbsorb: boolean
}

/** K between two sets of points, in the way that is cheapest for them. `undefined` if that is a table, and one is allowed. */
export function pointOperators(
  machine: Machine,
  arena: Arena,
  geometry: PairwiseGeometry,
  rowCells: Cells,
  columnCells: Cells,
  { isBrief, mayTabulate, mayAbsorb }: Allowance,
): Operators | undefined {
  const isSquared = geometry.power === 2
  // Other powers are steep near zero, where the rounding of moved points would show.
  const sides = centredPoints(geometry, rowCells, columnCells, isSquared ? 1 / Math.sqrt(geometry.epsilon) : undefined)
  const [xs, ys] = sides
  const isLine = isSquared && xs.length === 1 && gainsOnLine(xs[0], ys[0], mayTabulate)
  const isSteep = () =>
    mayAbsorb && xs[0].length * ys[0].length > FEW_PAIRS && costRange(geometry) > STEEP_RATIO * geometry.epsilon
  if (mayTabulate && !isLine && !isSteep()) return undefined
  const lattices = isSquared && !isBrief ? latticesFor(sides) : undefined
  const pairs = xs[0].length * ys[0].length * Math.max(...sides.map(shareInReach))
  const onLattices =
    lattices && lattices.work < EXP_WORK * pairs && lazily(() => latticeProducts(machine, arena, lattices, sides))

  function operator(side: number): Operator {
    const [to, from] = [sides[side], sides[1 - side]]
    const blocks = lazily(() => blockOperator(machine, arena, geometry, to, from, mayAbsorb))
    const scaledCost: Operator['scaledCost'] = (a, b) => blocks().scaledCost(a, b)
    if (isLine) {
      const line = lazily(() => lineProduct(machine, arena, to[0], from[0]))
      return { apply: (out, x) => line()(out, x), scaledCost }
    }
    if (!onLattices)
      return {
        apply: (...all) => blocks().apply(...all),
        applySigned: (...all) => blocks().applySigned(...all),
        scaledCost,
      }
    const plainFirst = new PlainFirst()
    return {
      apply: (out, x) => plainFirst.tries(() => onLattices()[side](out, x)) || blocks().apply(out, x),
      scaledCost,
    }
  }
  return { forward: operator(0), backward: operator(1) }
}
