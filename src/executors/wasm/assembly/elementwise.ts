// Passes over entries [begin, end) of fields of logarithms. Fields are padded with log 0 to a multiple of 8 entries.
import {
  addProduct,
  at,
  exp,
  expScale,
  log,
  logScale,
  logZero,
  maxOfLanes,
  SCALE,
  sumOfLanes,
  zeroUnlessFinite,
} from './simd'

/** out = offset + p·x + q·y: the common case of `combine`. */
export function combineTwo(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  x: usize,
  p: f64,
  y: usize,
  q: f64,
  offset: f64,
): void {
  const ps = f64x2.splat(p),
    qs = f64x2.splat(q),
    shift = f64x2.splat(offset)
  for (let i = begin; i < end; i += 4) {
    const even = addProduct(f64x2.mul(ps, v128.load(at(x, i))), qs, v128.load(at(y, i)))
    const odd = addProduct(f64x2.mul(ps, v128.load(at(x, i), 16)), qs, v128.load(at(y, i), 16))
    v128.store(at(out, i), zeroUnlessFinite(f64x2.add(even, shift)))
    v128.store(at(out, i), zeroUnlessFinite(f64x2.add(odd, shift)), 16)
  }
}

/** out = offset + Σ power · field, over `count` 16-byte pairs of (address, power) at `factors`. */
export function combine(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  factors: usize,
  count: usize,
  offset: f64,
): void {
  for (let i = begin; i < end; i += 8) {
    let x0 = f64x2.splat(0),
      x1 = x0,
      x2 = x0,
      x3 = x0
    for (let factor = factors; factor < at(factors, 2 * count); factor += 16) {
      const field = at(load<u32>(factor), i)
      const power = v128.load64_splat(factor, 8)
      x0 = addProduct(x0, power, v128.load(field))
      x1 = addProduct(x1, power, v128.load(field, 16))
      x2 = addProduct(x2, power, v128.load(field, 32))
      x3 = addProduct(x3, power, v128.load(field, 48))
    }
    const shift = f64x2.splat(offset)
    v128.store(at(out, i), zeroUnlessFinite(f64x2.add(x0, shift)))
    v128.store(at(out, i), zeroUnlessFinite(f64x2.add(x1, shift)), 16)
    v128.store(at(out, i), zeroUnlessFinite(f64x2.add(x2, shift)), 32)
    v128.store(at(out, i), zeroUnlessFinite(f64x2.add(x3, shift)), 48)
  }
}

/** out = log max(e^x + sign · e^y, 0) */
export function addSigned(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, y: usize, sign: f64): void {
  const unscaledExp = expScale(0),
    unscaledLog = logScale(0),
    signs = f64x2.splat(sign)
  for (let i = begin; i < end; i += 2) {
    const left = v128.load(at(x, i)),
      right = v128.load(at(y, i))
    const greater = f64x2.pmax(left, right)
    const total = addProduct(
      exp(f64x2.sub(left, greater), unscaledExp),
      signs,
      exp(f64x2.sub(right, greater), unscaledExp),
    )
    v128.store(at(out, i), f64x2.add(greater, log(total, unscaledLog)))
  }
}

/** out = log(p e^(power x) + q e^(power y)) / power. Within ±limit of power · (y − x), by its series. */
export function powerMean(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  x: usize,
  y: usize,
  p: f64,
  q: f64,
  power: f64,
  limit: f64,
): void {
  const ps = f64x2.splat(p),
    qs = f64x2.splat(q),
    powers = f64x2.splat(power),
    second = f64x2.splat((p * q) / 2),
    third = f64x2.splat((p * q * (p - q)) / 6),
    fourth = f64x2.splat((p * q * (1 - 6 * p * q)) / 24)
  for (let i = begin; i < end; i += 2) {
    const left = v128.load(at(x, i)),
      right = v128.load(at(y, i))
    const difference = f64x2.sub(right, left),
      t = f64x2.mul(powers, difference)
    const slope = addProduct(qs, t, addProduct(second, t, addProduct(third, t, fourth)))
    const rises = f64x2.gt(right, left)
    const lesser = exp(f64x2.neg(f64x2.abs(t)), expScale(0))
    const total = addProduct(v128.bitselect(qs, ps, rises), v128.bitselect(ps, qs, rises), lesser)
    const plain = f64x2.add(f64x2.pmax(left, right), f64x2.div(log(total, logScale(0)), powers))
    const isNear = f64x2.lt(f64x2.abs(t), f64x2.splat(limit))
    v128.store(at(out, i), zeroUnlessFinite(v128.bitselect(addProduct(left, difference, slope), plain, isNear)))
  }
}

/** out = x + momentum · (x − previous), with the difference held within ±limit. */
export function extrapolate(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  x: usize,
  previous: usize,
  momentum: f64,
  limit: f64,
): void {
  const least = f64x2.splat(-limit),
    most = f64x2.splat(limit),
    share = f64x2.splat(momentum)
  for (let i = begin; i < end; i += 2) {
    const current = v128.load(at(x, i))
    // pmax keeps its first operand when the second is NaN, as log 0 − log 0 is.
    const step = f64x2.pmin(most, f64x2.pmax(least, f64x2.sub(current, v128.load(at(previous, i)))))
    v128.store(at(out, i), addProduct(current, share, step))
  }
}

export function greatest(begin: usize, end: usize, _scratch: usize, x: usize): f64 {
  let even = logZero(),
    odd = even
  for (let i = begin; i < end; i += 8) {
    even = f64x2.pmax(even, f64x2.pmax(v128.load(at(x, i)), v128.load(at(x, i), 16)))
    odd = f64x2.pmax(odd, f64x2.pmax(v128.load(at(x, i), 32), v128.load(at(x, i), 48)))
  }
  return maxOfLanes(f64x2.pmax(even, odd))
}

/** out = e^(x − shift) · 2^power */
export function exponentiate(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  x: usize,
  shift: f64,
  power: i32,
): void {
  const scale = expScale(power),
    shifts = f64x2.splat(shift)
  for (let i = begin; i < end; i += 2) v128.store(at(out, i), exp(f64x2.sub(v128.load(at(x, i)), shifts), scale))
}

/** out = shift + log of the plain values x. Returns the least of them. */
export function logarithm(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, shift: f64): f64 {
  const scale = logScale(SCALE),
    shifts = f64x2.splat(shift)
  let least = f64x2.splat(Infinity)
  for (let i = begin; i < end; i += 2) {
    const values = v128.load(at(x, i))
    least = f64x2.pmin(least, values)
    v128.store(at(out, i), f64x2.add(log(values, scale), shifts))
  }
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1))
}

/** Σ e^(x − shift), with Kahan's compensation: a measure's mass rests on it. */
export function sumOfExponentials(begin: usize, end: usize, _scratch: usize, x: usize, shift: f64): f64 {
  const scale = expScale(0),
    shifts = f64x2.splat(shift)
  let total = f64x2.splat(0),
    surplus = total
  for (let i = begin; i < end; i += 4) {
    const pair = f64x2.add(
      exp(f64x2.sub(v128.load(at(x, i)), shifts), scale),
      exp(f64x2.sub(v128.load(at(x, i), 16), shifts), scale),
    )
    const term = f64x2.sub(pair, surplus)
    const next = f64x2.add(total, term)
    surplus = f64x2.sub(f64x2.sub(next, total), term)
    total = next
  }
  return sumOfLanes(total)
}

/** Σ |e^x − e^y|, or ∞ if a term would overflow. */
export function distance(begin: usize, end: usize, _scratch: usize, x: usize, y: usize): f64 {
  const scale = expScale(0)
  let total = f64x2.splat(0),
    top = logZero()
  for (let i = begin; i < end; i += 2) {
    const left = v128.load(at(x, i)),
      right = v128.load(at(y, i))
    top = f64x2.pmax(top, f64x2.pmax(left, right))
    total = f64x2.add(total, f64x2.abs(f64x2.sub(exp(left, scale), exp(right, scale))))
  }
  return maxOfLanes(top) < 709 ? sumOfLanes(total) : Infinity
}

/** weights · values, but 0 where the weight is 0 and the value may be infinite. */
/** @inline */
function weighted(weights: v128, values: v128): v128 {
  return v128.and(f64x2.mul(weights, values), f64x2.ne(weights, f64x2.splat(0)))
}

/** Σ e^masses · x, with Kahan's compensation: the bounds rest on it. The terms go to `out`, unless that is 0. */
export function weigh(begin: usize, end: usize, _scratch: usize, out: usize, masses: usize, x: usize): f64 {
  const scale = expScale(0)
  let total = f64x2.splat(0),
    surplus = total
  for (let i = begin; i < end; i += 4) {
    const even = weighted(exp(v128.load(at(masses, i)), scale), v128.load(at(x, i)))
    const odd = weighted(exp(v128.load(at(masses, i), 16), scale), v128.load(at(x, i), 16))
    if (out) {
      v128.store(at(out, i), even)
      v128.store(at(out, i), odd, 16)
    }
    const term = f64x2.sub(f64x2.add(even, odd), surplus)
    const next = f64x2.add(total, term)
    surplus = f64x2.sub(f64x2.sub(next, total), term)
    // An infinite term would leave NaN.
    surplus = v128.and(surplus, f64x2.eq(f64x2.sub(surplus, surplus), f64x2.splat(0)))
    total = next
  }
  return sumOfLanes(total)
}

/** Σ weights · x, for plain weights. */
export function dot(begin: usize, end: usize, _scratch: usize, weights: usize, x: usize): f64 {
  let even = f64x2.splat(0),
    odd = even
  for (let i = begin; i < end; i += 4) {
    even = f64x2.add(even, weighted(v128.load(at(weights, i)), v128.load(at(x, i))))
    odd = f64x2.add(odd, weighted(v128.load(at(weights, i), 16), v128.load(at(x, i), 16)))
  }
  return sumOfLanes(f64x2.add(even, odd))
}

/** Σ e^masses · x · y, with room for the chunk's terms in `scratch`. */
export function weighedDot(begin: usize, end: usize, scratch: usize, masses: usize, x: usize, y: usize): f64 {
  weigh(0, end - begin, 0, scratch, at(masses, begin), at(x, begin))
  return dot(0, end - begin, 0, scratch, at(y, begin))
}

export function fill(begin: usize, end: usize, _scratch: usize, out: usize, value: f64): void {
  const values = f64x2.splat(value)
  for (let i = begin; i < end; i += 2) v128.store(at(out, i), values)
}

/** out[cells[i]] = x[i] */
export function scatter(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, cells: usize): void {
  for (let i = begin; i < end; i++) store<f64>(at(out, load<u32>(cells + (i << 2))), load<f64>(at(x, i)))
}

/** out[i] = x[cells[i]] */
export function gather(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, cells: usize): void {
  for (let i = begin; i < end; i++) store<f64>(at(out, i), load<f64>(at(x, load<u32>(cells + (i << 2)))))
}
