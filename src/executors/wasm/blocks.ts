// Points in blocks of neighbours, as assembly/blocks.ts takes them.
import { tabulate } from '../../measures/vectors.js'
import type { Arena } from './heap.js'
import { padded } from './layout.js'

/** Points in a block. Larger blocks need fewer tests of whether to skip them, but fewer of them can be skipped. */
export const BLOCK = 16

export interface Blocks {
  /** A multiple of 8. The last ones are filled up with copies of the last point. */
  readonly count: number
  /** The points, in the order of the blocks. */
  readonly order: Int32Array
  readonly coordinates: number
  readonly boxes: number
}

function spanOf(values: Float64Array, order: Int32Array, from: number, to: number): [number, number] {
  let [least, greatest] = [Infinity, -Infinity]
  for (let i = from; i < to; i++) {
    const value = values[order[i]]
    if (value < least) least = value
    if (value > greatest) greatest = value
  }
  return [least, greatest]
}

/** Hoare's selection: no value before `cut` exceeds one after it. */
function partition(values: Float64Array, order: Int32Array, from: number, to: number, cut: number): void {
  for (let [low, high] = [from, to - 1]; low < high;) {
    const pivot = values[order[cut]]
    let [i, j] = [low, high]
    while (i <= j) {
      while (values[order[i]] < pivot) i++
      while (values[order[j]] > pivot) j--
      if (i > j) break
      const point = order[i]
      order[i++] = order[j]
      order[j--] = point
    }
    if (j < cut) low = i
    if (cut < i) high = j
  }
}

/** The order of a k-d tree's leaves: each part is halved across its longest side. */
function halve(axes: readonly Float64Array[], order: Int32Array, from: number, to: number): void {
  if (to - from <= BLOCK) return
  const widths = axes.map((values) => spanOf(values, order, from, to)).map(([least, greatest]) => greatest - least)
  const cut = from + BLOCK * Math.ceil((to - from) / (2 * BLOCK))
  partition(axes[widths.reduce((best, width, a) => (width > widths[best] ? a : best), 0)], order, from, to, cut)
  halve(axes, order, from, cut)
  halve(axes, order, cut, to)
}

export function blocksOf(arena: Arena, axes: readonly Float64Array[]): Blocks {
  const [points, dimension] = [axes[0].length, axes.length]
  const count = padded(Math.ceil(points / BLOCK))
  const order = new Int32Array(count * BLOCK)
  for (let i = 0; i < points; i++) order[i] = i
  halve(axes, order, 0, points)
  order.fill(order[points - 1], points)

  const coordinates = tabulate(order.length * dimension, (i) => {
    const row = Math.floor(i / BLOCK)
    return axes[row % dimension][order[Math.floor(row / dimension) * BLOCK + (i % BLOCK)]]
  })
  const boxes = new Float64Array(2 * count * dimension)
  for (let block = 0; block < count; block++) {
    axes.forEach((values, a) => {
      const place = 4 * ((block >> 1) * dimension + a) + (block & 1)
      ;[boxes[place], boxes[place + 2]] = spanOf(values, order, block * BLOCK, (block + 1) * BLOCK)
    })
  }
  return { count, order: order.subarray(0, points), coordinates: arena.store(coordinates), boxes: arena.store(boxes) }
}
