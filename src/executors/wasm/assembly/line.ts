// A Gaussian kernel between two increasing lists of positions. The cost is convex, so an input that is negligible on
// the right of one output's greatest term is negligible for every output to the left, and the other way round. Halving
// the outputs thus narrows the inputs down to a band.
import { greatestTerm, logSumExpUnder } from './rows'
import { at } from './simd'
import { NEGLIGIBLE } from './stable-pass'

/**
 * Outputs [begin, end) of Σ x exp(logWeight − sharpness (target − source)²), for which only the inputs [from, to) can
 * matter. Both are multiples of 8.
 */
export function lineRows(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  targets: usize,
  sources: usize,
  sharpness: f64,
  logWeight: f64,
  from: usize,
  to: usize,
): void {
  if (begin >= end) return
  const middle = (begin + end) >> 1
  const target = v128.load64_splat(at(targets, middle)),
    factor = f64x2.splat(sharpness)
  for (let j = from; j < to; j += 2) {
    const gap = f64x2.sub(v128.load(at(sources, j)), target)
    v128.store(at(scratch, j), f64x2.mul(f64x2.mul(gap, gap), factor))
  }
  const top = greatestTerm(at(x, from), at(scratch, from), to - from)
  if (top === -Infinity) {
    for (let i = begin; i < end; i++) store<f64>(at(out, i), top)
    return
  }
  let first = from,
    last = to
  while (greatestTerm(at(x, first), at(scratch, first), 8) < top - NEGLIGIBLE) first += 8
  while (greatestTerm(at(x, last - 8), at(scratch, last - 8), 8) < top - NEGLIGIBLE) last -= 8
  store<f64>(at(out, middle), logSumExpUnder(top, at(x, first), at(scratch, first), last - first, logWeight))
  lineRows(begin, middle, scratch, out, x, targets, sources, sharpness, logWeight, from, last)
  lineRows(middle + 1, end, scratch, out, x, targets, sources, sharpness, logWeight, first, to)
}
