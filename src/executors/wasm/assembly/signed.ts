// Passes over signed vectors, which fields hold as their logarithms. An entry that is log 0 counts as 0.
import { at, exp, expScale, log, logScale, logZero, maxOfLanes, SCALE, zeroUnlessFinite } from './simd'

/** @inline */
function signedAt(x: usize, i: usize): v128 {
  const values = v128.load(at(x, i))
  return v128.and(values, f64x2.gt(values, logZero()))
}

/** @inline */
function raisedAt(x: usize, i: usize, powers: v128): v128 {
  return zeroUnlessFinite(f64x2.mul(powers, v128.load(at(x, i))))
}

/** out = log max(sign · x, 0) */
export function signedPart(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, sign: f64): void {
  const signs = f64x2.splat(sign),
    scale = logScale(0),
    leastNormal = f64x2.splat(f64.MIN_NORMAL_VALUE)
  for (let i = begin; i < end; i += 2) {
    const values = f64x2.mul(signs, signedAt(x, i))
    v128.store(at(out, i), log(v128.and(values, f64x2.gt(values, leastNormal)), scale))
  }
}

/** out = e^x − e^y */
export function difference(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, y: usize): void {
  const scale = expScale(0)
  for (let i = begin; i < end; i += 2)
    v128.store(at(out, i), f64x2.sub(exp(v128.load(at(x, i)), scale), exp(v128.load(at(y, i)), scale)))
}

export function greatestSize(count: usize, x: usize): f64 {
  let even = f64x2.splat(0),
    odd = even
  for (let i: usize = 0; i < count; i += 4) {
    even = f64x2.pmax(even, f64x2.abs(signedAt(x, i)))
    odd = f64x2.pmax(odd, f64x2.abs(signedAt(x, i + 2)))
  }
  return maxOfLanes(f64x2.pmax(even, odd))
}

export function greatestRaised(count: usize, x: usize, power: f64): f64 {
  const powers = f64x2.splat(power)
  let even = logZero(),
    odd = even
  for (let i: usize = 0; i < count; i += 4) {
    even = f64x2.pmax(even, raisedAt(x, i, powers))
    odd = f64x2.pmax(odd, raisedAt(x, i + 2, powers))
  }
  return maxOfLanes(f64x2.pmax(even, odd))
}

/** out = factor · x · e^(power · logs + shift), times 2^SCALE if `scaled`. */
export function rescale(
  count: usize,
  out: usize,
  x: usize,
  factor: f64,
  logs: usize,
  power: f64,
  shift: f64,
  scaled: bool,
): void {
  const factors = f64x2.splat(factor),
    powers = f64x2.splat(power),
    shifts = f64x2.splat(shift),
    scale = expScale(scaled ? SCALE : 0)
  for (let i: usize = 0; i < count; i += 2) {
    const weights = exp(f64x2.add(raisedAt(logs, i, powers), shifts), scale)
    v128.store(at(out, i), f64x2.mul(f64x2.mul(factors, signedAt(x, i)), weights))
  }
}
