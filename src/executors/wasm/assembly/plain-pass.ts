import { exponentiate } from './elementwise'
import { multiplyTile, pack, QUAD, storeQuad } from './panel'
import { at, rescaled, SCALE } from './simd'

/** One axis of K on plain values, for panels [begin, end). For each tile of four outputs `table` has two 32-bit words, its first input and their count. The tiles follow. With `takesLogs`, x holds logarithms, and `shift` is taken off them. */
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
  takesLogs: bool,
  shift: f64,
): void {
  const tile = scratch,
    panel = scratch + 4 * QUAD
  for (let line = 4 * begin; line < 4 * end; line += 4) {
    pack(panel, x, line, lines, inputs)
    if (takesLogs) exponentiate(0, 4 * inputs, 0, panel, panel, shift, SCALE)
    for (let first: usize = 0, entries = table + 16 * ((outputs + 7) >> 3); first < outputs; first += 4) {
      const count = <usize>load<u32>(table + 2 * first, 4)
      multiplyTile(tile, entries, panel + QUAD * <usize>load<u32>(table + 2 * first), count)
      entries += count * QUAD
      for (let i = first, sums = tile; i < min(first + 4, outputs); i++, sums += QUAD) {
        const low = rescaled(v128.load(sums)),
          high = rescaled(v128.load(sums, 16))
        storeQuad(at(out, i * lines + line), low, high, lines - line)
      }
    }
  }
}
