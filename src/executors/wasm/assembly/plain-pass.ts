import { multiplyTile, pack, QUAD, storeQuad } from './panel'
import { at, SCALE } from './simd'

/** A sum of products of two scaled values, scaled once again; 0 if it is too small to multiply on. */
/** @inline */
export function rescaled(sums: v128, factor: v128, smallest: v128): v128 {
  return f64x2.mul(v128.and(sums, f64x2.gt(f64x2.abs(sums), smallest)), factor)
}

/** @inline */
export function twoToThe(power: i32): v128 {
  return f64x2.splat(reinterpret<f64>((<i64>(1023 + power)) << 52))
}

/** One axis of K on plain values, for panels [begin, end). `table` holds K in tiles of four outputs. */
export function plainPass(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  table: usize,
  lines: usize,
  inputs: usize,
  outputs: usize,
): void {
  const tile = scratch,
    panel = scratch + 4 * QUAD
  const factor = twoToThe(-SCALE),
    smallest = twoToThe(2 * SCALE - 1000)
  for (let line = 4 * begin; line < 4 * end; line += 4) {
    pack(panel, x, line, lines, inputs)
    for (let first: usize = 0; first < outputs; first += 4) {
      multiplyTile(tile, at(table, first * inputs), panel, inputs)
      for (let i = first, sums = tile; i < min(first + 4, outputs); i++, sums += QUAD) {
        const low = rescaled(v128.load(sums), factor, smallest),
          high = rescaled(v128.load(sums, 16), factor, smallest)
        storeQuad(at(out, i * lines + line), low, high, lines - line)
      }
    }
  }
}
