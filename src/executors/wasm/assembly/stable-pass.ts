// One axis of K on logarithms, at any ε. Positions come divided by √ε, so a cost is (p − q)².
//
// Outputs go in blocks. A block shifts each line by its greatest term at the block's centre, so it needs one exp an
// input and none a term. It also skips inputs that cannot matter. The cost is convex, so an input left of an output's
// greatest term only loses ground as the output moves right: what is negligible on the left for the block's first
// output, or on the right for its last, is negligible for all of them.
import { multiplyTile, pack, QUAD, storeQuad } from './panel'
import { addProduct, at, exp, expScale, log, logScale, SCALE } from './simd'

/** Terms under e⁻⁴⁸ of the greatest are dropped: 10⁵ of them make one rounding error. */
export const NEGLIGIBLE: f64 = 48

/** @inline */
function costs(position: v128, sources: usize, j: usize): v128 {
  const gap = f64x2.sub(position, v128.load64_splat(at(sources, j)))
  return f64x2.mul(gap, gap)
}

/** Writes each line's greatest term over inputs [from, to); a finite stand-in for an empty line. */
/** @inline */
function greatestTerms(tops: usize, panel: usize, sources: usize, position: v128, from: usize, to: usize): void {
  let low = f64x2.splat(-1e300),
    high = low
  for (let j = from; j < to; j++) {
    const cost = costs(position, sources, j)
    low = f64x2.pmax(low, f64x2.sub(v128.load(panel + j * QUAD), cost))
    high = f64x2.pmax(high, f64x2.sub(v128.load(panel + j * QUAD, 16), cost))
  }
  v128.store(tops, low)
  v128.store(tops, high, 16)
}

/** @inline */
function matters(tops: usize, panel: usize, sources: usize, position: v128, j: usize): bool {
  const cost = f64x2.sub(costs(position, sources, j), f64x2.splat(NEGLIGIBLE))
  const low = f64x2.ge(f64x2.sub(v128.load(panel + j * QUAD), cost), v128.load(tops))
  return v128.any_true(v128.or(low, f64x2.ge(f64x2.sub(v128.load(panel + j * QUAD, 16), cost), v128.load(tops, 16))))
}

/**
 * Runs panels [begin, end). With `block` > 1, `table` holds exp(2 (p − centre)(q − middle)) in tiles of four outputs.
 * With `block` = 1 no table is needed, and `costly` weighs each term by its cost.
 */
export function stablePass(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  table: usize,
  lines: usize,
  inputs: usize,
  outputs: usize,
  sources: usize,
  targets: usize,
  block: usize,
  costly: bool,
): void {
  const tile = scratch,
    tops = scratch + 4 * QUAD,
    panel = tops + QUAD,
    plain = panel + (inputs + 1) * QUAD
  const scaledExp = expScale(SCALE),
    scaledLog = logScale(SCALE)
  const middle = (load<f64>(sources) + load<f64>(at(sources, inputs - 1))) / 2
  for (let line = 4 * begin; line < 4 * end; line += 4) {
    pack(panel, x, line, lines, inputs)
    let from: usize = 0
    for (let start: usize = 0; start < outputs; start += block) {
      const stop = min(start + block, outputs)
      const leftmost = load<f64>(at(targets, start)),
        rightmost = load<f64>(at(targets, stop - 1))
      const centre = (leftmost + rightmost) / 2

      let to = inputs
      greatestTerms(tops, panel, sources, f64x2.splat(leftmost), from, to)
      while (from < to && !matters(tops, panel, sources, f64x2.splat(leftmost), from)) from++
      if (block > 1) greatestTerms(tops, panel, sources, f64x2.splat(rightmost), from, to)
      while (from < to && !matters(tops, panel, sources, f64x2.splat(rightmost), to - 1)) to--
      if (block > 1) greatestTerms(tops, panel, sources, f64x2.splat(centre), from, to)

      const topLow = v128.load(tops),
        topHigh = v128.load(tops, 16)
      let sumLow = f64x2.splat(0),
        sumHigh = sumLow
      for (let j = from; j < to; j++) {
        const cost = costs(f64x2.splat(centre), sources, j)
        const low = exp(f64x2.sub(f64x2.sub(v128.load(panel + j * QUAD), cost), topLow), scaledExp)
        const high = exp(f64x2.sub(f64x2.sub(v128.load(panel + j * QUAD, 16), cost), topHigh), scaledExp)
        if (block > 1) {
          v128.store(plain + j * QUAD, low)
          v128.store(plain + j * QUAD, high, 16)
        } else {
          const weight = costly ? cost : f64x2.splat(1)
          sumLow = addProduct(sumLow, weight, low)
          sumHigh = addProduct(sumHigh, weight, high)
        }
      }
      v128.store(tile, sumLow)
      v128.store(tile, sumHigh, 16)

      for (let first = start; first < stop; first += 4) {
        if (block > 1) multiplyTile(tile, at(table, first * inputs) + from * QUAD, plain + from * QUAD, to - from)
        for (let i = first, sums = tile; i < min(first + 4, stop); i++, sums += QUAD) {
          const offset = load<f64>(at(targets, i)) - centre
          const rest = f64x2.splat(offset * (offset + 2 * (centre - middle)))
          const low = f64x2.add(f64x2.sub(log(v128.load(sums), scaledLog), rest), topLow)
          const high = f64x2.add(f64x2.sub(log(v128.load(sums, 16), scaledLog), rest), topHigh)
          storeQuad(at(out, i * lines + line), low, high, lines - line)
        }
      }
    }
  }
}
