// K between two sets of points on a line, in units of √ε: a band of it, or two narrower bands by way of the midpoints.
import { sortedOrder } from '../../measures/order.js'
import { extremes, tabulate } from '../../measures/vectors.js'
import { countIn, latticeIn, MIDPOINTS, spanOf, windowOf, type Gaussian } from './factors.js'
import type { Arena } from './heap.js'
import { padded } from './layout.js'
import { entries, EXP_WORK, type Machine } from './machine.js'

/** The width of the terms that count in a sum. */
const BAND = 14
/** A shorter line has too wide a band to gain by, and on a longer one rounding hides where the band ends. */
const [SHORTEST_LINE, LONGEST_LINE] = [3 * BAND, 1e7]
/** With no more pairs than this, summing them all is too cheap for a band to repay its overhead. */
const FEWEST_PAIRS = 2 ** 12
/** The terms that a sum costs beside its band. */
const OVERHEAD = 32
/** More chunks can use more threads, but each begins by reading every input. */
const MOST_CHUNKS = 16

type Product = (out: number, x: number) => void

const lengthOf = (...lists: Float64Array[]) => {
  const [least, greatest] = extremes(lists.flatMap((list) => extremes(list)))
  return greatest - least
}

const termsOf = (targets: number, sources: number, length: number, sharpness: number) =>
  targets * (OVERHEAD + sources * Math.min(1, BAND / Math.sqrt(sharpness) / length))

/** Whether the way through midpoints is the shorter one. */
function isDetoured(xs: Float64Array, ys: Float64Array): boolean {
  const [length, between] = [lengthOf(xs, ys), countIn(MIDPOINTS, windowOf(MIDPOINTS, spanOf(xs), spanOf(ys)))]
  const detour = termsOf(between, ys.length, length, 2) + termsOf(xs.length, between, length, 2)
  return detour < termsOf(xs.length, ys.length, length, 1)
}

/** Whether this beats summing every pair, which for a `table` takes no exponentials. */
export function gainsOnLine(xs: Float64Array, ys: Float64Array, isTabulated: boolean): boolean {
  const length = lengthOf(xs, ys)
  return length < LONGEST_LINE && xs.length * ys.length > FEWEST_PAIRS && (length > SHORTEST_LINE || !isTabulated)
}

function band(
  machine: Machine,
  arena: Arena,
  to: Float64Array,
  from: Float64Array,
  { sharpness, logWeight }: Gaussian,
) {
  const count = padded(from.length)
  // Padding repeats the last point, so that its costs are finite.
  const [targets, sources] = [to, tabulate(count, (j) => from[Math.min(j, from.length - 1)])].map((list) =>
    arena.store(list),
  )
  const workPerItem = EXP_WORK * termsOf(1, count, lengthOf(to, from), sharpness)
  const extent = { items: to.length, workPerItem, scratch: count, step: Math.ceil(to.length / MOST_CHUNKS) }
  return (out: number, x: number) => {
    machine.run('lineRows', extent, out, x, targets, sources, sharpness, logWeight, 0, count)
    machine.pad(out, to.length, -Infinity)
  }
}

function sortedProduct(machine: Machine, arena: Arena, to: Float64Array, from: Float64Array): Product {
  if (!isDetoured(to, from)) return band(machine, arena, to, from, { sharpness: 1, logWeight: 0 })
  const between = latticeIn(MIDPOINTS, windowOf(MIDPOINTS, spanOf(to), spanOf(from)))
  const [there, back] = [
    band(machine, arena, between, from, MIDPOINTS.outer),
    band(machine, arena, to, between, MIDPOINTS.outer),
  ]
  const sums = arena.allocate(padded(between.length))
  return (out, x) => {
    there(sums, x)
    back(out, sums)
  }
}

/** The positions in increasing order, and unless they already are, the address of that order. */
function sorted(arena: Arena, xs: Float64Array): [Float64Array, number] {
  if (xs.every((x, i) => i === 0 || xs[i - 1] <= x)) return [xs, 0]
  const order = sortedOrder(xs)
  return [tabulate(xs.length, (i) => xs[order[i]]), arena.storeWords(order)]
}

export function lineProduct(machine: Machine, arena: Arena, targets: Float64Array, sources: Float64Array): Product {
  const [[to, toOrder], [from, fromOrder]] = [sorted(arena, targets), sorted(arena, sources)]
  const product = sortedProduct(machine, arena, to, from)
  return (out, x) => {
    const [input, sums] = [
      fromOrder ? machine.buffers[0].reserve(padded(from.length)) : x,
      toOrder ? machine.buffers[1].reserve(padded(to.length)) : out,
    ]
    if (fromOrder) machine.run('gather', entries(from.length), input, x, fromOrder)
    machine.pad(input, from.length, -Infinity)
    product(sums, input)
    if (toOrder) machine.run('scatter', entries(to.length), out, sums, toOrder)
  }
}
