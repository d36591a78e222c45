// A pass along a grid's fastest axis works on a panel: four lines, interleaved, so that SIMD runs across lines.
// It writes that axis as the slowest one, so one pass an axis leaves the axes in their first order.
import { addProduct, at, highLanes, lowLanes } from './simd'

/** The bytes of one position in a panel, and of one in a table's tile: four float64s. */
export const QUAD: usize = 32

/** Interleaves lines `line` to `line + 3`. Past the last line, that one repeats. May write one position too many. */
/** @inline */
export function pack(panel: usize, x: usize, line: usize, lines: usize, length: usize): void {
  const line0 = at(x, line * length)
  const line1 = at(x, min(line + 1, lines - 1) * length)
  const line2 = at(x, min(line + 2, lines - 1) * length)
  const line3 = at(x, min(line + 3, lines - 1) * length)
  for (let j: usize = 0; j < length; j += 2) {
    const x0 = v128.load(at(line0, j)),
      x1 = v128.load(at(line1, j))
    const x2 = v128.load(at(line2, j)),
      x3 = v128.load(at(line3, j))
    const target = panel + j * QUAD
    v128.store(target, lowLanes(x0, x1))
    v128.store(target, lowLanes(x2, x3), 16)
    v128.store(target, highLanes(x0, x1), 32)
    v128.store(target, highLanes(x2, x3), 48)
  }
}

/**
 * The 4×4 register tile: four outputs of four lines, summed over `count` positions, written as four quads. `stride` is
 * the bytes from one position of the table to the next.
 */
/** @inline */
export function multiplyTile(tile: usize, table: usize, panel: usize, count: usize, stride: usize = QUAD): void {
  let a0 = f64x2.splat(0),
    a1 = a0,
    b0 = a0,
    b1 = a0,
    c0 = a0,
    c1 = a0,
    d0 = a0,
    d1 = a0
  for (const end = panel + count * QUAD; panel < end; panel += QUAD, table += stride) {
    const low = v128.load(panel),
      high = v128.load(panel, 16)
    let entry = v128.load64_splat(table)
    a0 = addProduct(a0, entry, low)
    a1 = addProduct(a1, entry, high)
    entry = v128.load64_splat(table, 8)
    b0 = addProduct(b0, entry, low)
    b1 = addProduct(b1, entry, high)
    entry = v128.load64_splat(table, 16)
    c0 = addProduct(c0, entry, low)
    c1 = addProduct(c1, entry, high)
    entry = v128.load64_splat(table, 24)
    d0 = addProduct(d0, entry, low)
    d1 = addProduct(d1, entry, high)
  }
  v128.store(tile, a0)
  v128.store(tile, a1, 16)
  v128.store(tile, b0, 32)
  v128.store(tile, b1, 48)
  v128.store(tile, c0, 64)
  v128.store(tile, c1, 80)
  v128.store(tile, d0, 96)
  v128.store(tile, d1, 112)
}

/** Writes one output of the `left` lines that remain, four at most. */
/** @inline */
export function storeQuad(target: usize, low: v128, high: v128, left: usize): void {
  if (left >= 4) {
    v128.store(target, low)
    v128.store(target, high, 16)
  } else if (left === 1) {
    v128.store64_lane(target, low, 0)
  } else {
    v128.store(target, low)
    if (left === 3) v128.store64_lane(target, high, 0, 16)
  }
}
