// exp and log on two float64 lanes, each good to about one unit in the last place.

// Constants sit in memory, because V8 rebuilds a vector literal from integer registers at every use.
const CONSTANTS: usize = 1024
const EXP_TABLE: usize = 2048
const LOG_TABLE: usize = 4096
const STEPS = 256

const enum Constant {
  StepsPerLog,
  StepHigh,
  StepLow,
  Rounder,
  Underflow,
  Zero,
  Infinite,
  One,
  Half,
  Third,
  Quarter,
  Fifth,
  Sixth,
  TwentyFourth,
  HalfStep,
  StepMask,
  ExponentMask,
  TwoTo52,
  Ln2,
  Unscale,
  LeastProduct,
}

/** Plain values are stored times 2^SCALE: products then span 2⁻¹⁰²⁰ to 2⁹⁸⁰, and none is subnormal, which is slow. */
export const SCALE = 490

/** @inline */
function constant(which: Constant): v128 {
  return v128.load(CONSTANTS + ((<usize>which) << 4))
}

function define(which: Constant, value: f64): void {
  v128.store(CONSTANTS + ((<usize>which) << 4), f64x2.splat(value))
}

/** Fills the constants. The host has already written 2^(i/256) and log(1 + i/256) into the tables. */
export function initialize(): void {
  define(Constant.StepsPerLog, STEPS / Math.LN2)
  // ln 2 in two parts. The first has 32 bits, so a whole multiple of it is exact.
  const ln2High = Math.floor(Math.LN2 * 4294967296.0) / 4294967296.0
  define(Constant.StepHigh, ln2High / STEPS)
  define(Constant.StepLow, (Math.LN2 - ln2High + 2.3190468138462996e-17) / STEPS)
  define(Constant.Rounder, 6755399441055744.0)
  define(Constant.Underflow, -693)
  define(Constant.Zero, -Infinity)
  define(Constant.Infinite, Infinity)
  define(Constant.One, 1)
  define(Constant.Half, 1.0 / 2)
  define(Constant.Third, 1.0 / 3)
  define(Constant.Quarter, 1.0 / 4)
  define(Constant.Fifth, 1.0 / 5)
  define(Constant.Sixth, 1.0 / 6)
  define(Constant.TwentyFourth, 1.0 / 24)
  define(Constant.HalfStep, reinterpret<f64>((<i64>1) << 43))
  define(Constant.StepMask, reinterpret<f64>((<i64>-1) << 44))
  define(Constant.ExponentMask, reinterpret<f64>((<i64>-1) << 52))
  define(Constant.TwoTo52, 4503599627370496.0)
  define(Constant.Ln2, Math.LN2)
  define(Constant.Unscale, reinterpret<f64>((<i64>(1023 - SCALE)) << 52))
  define(Constant.LeastProduct, reinterpret<f64>((<i64>(1023 + 2 * SCALE - 1000)) << 52))
  for (let step: usize = 0; step < <usize>STEPS; step++) {
    // `exp` adds the whole step count to these bits, so the table's own share is taken out here.
    store<i64>(EXP_TABLE + (step << 3), load<i64>(EXP_TABLE + (step << 3)) - ((<i64>step) << 44))
    store<f64>(LOG_TABLE + (step << 4), 1.0 / (1.0 + <f64>step / STEPS))
  }
}

/** log 0 in both lanes. */
/** @inline */
export function logZero(): v128 {
  return constant(Constant.Zero)
}

/** Turns +∞ and NaN, which only a zero under a negative power produces, into log 0. */
/** @inline */
export function zeroUnlessFinite(logs: v128): v128 {
  return v128.bitselect(logs, logZero(), f64x2.lt(logs, constant(Constant.Infinite)))
}

/** A sum of products of two scaled values, scaled once again; 0 if it is too small to multiply on. */
/** @inline */
export function rescaled(sums: v128): v128 {
  const isLarge = f64x2.gt(f64x2.abs(sums), constant(Constant.LeastProduct))
  return f64x2.mul(v128.and(sums, isLarge), constant(Constant.Unscale))
}

/** The argument of `exp` that multiplies its result by 2^power. */
/** @inline */
export function expScale(power: i32): v128 {
  return f64x2.add(constant(Constant.Rounder), f64x2.splat(<f64>(power * STEPS)))
}

/** The argument of `log` that divides its argument by 2^power. */
/** @inline */
export function logScale(power: i32): v128 {
  return f64x2.add(constant(Constant.TwoTo52), f64x2.splat(<f64>(1023 + power)))
}

/** e^x for a result that does not overflow. Below e⁻⁶⁹³ = 2⁻¹⁰⁰⁰, and for NaN, it is 0. */
/** @inline */
export function exp(x: v128, scale: v128): v128 {
  const rounded = f64x2.add(f64x2.mul(x, constant(Constant.StepsPerLog)), scale)
  const steps = f64x2.sub(rounded, scale)
  const r = f64x2.sub(
    f64x2.sub(x, f64x2.mul(steps, constant(Constant.StepHigh))),
    f64x2.mul(steps, constant(Constant.StepLow)),
  )
  const first = (<usize>(i32x4.extract_lane(rounded, 0) & (STEPS - 1))) << 3
  const second = (<usize>(i32x4.extract_lane(rounded, 2) & (STEPS - 1))) << 3
  const entries = v128.load64_lane(second, v128.load64_zero(first, EXP_TABLE), 1, EXP_TABLE)
  const power = i64x2.add(entries, i64x2.shl(rounded, 44))
  const tail = f64x2.add(f64x2.mul(r, constant(Constant.TwentyFourth)), constant(Constant.Sixth))
  const series = f64x2.add(r, f64x2.mul(f64x2.mul(r, r), f64x2.add(f64x2.mul(r, tail), constant(Constant.Half))))
  // Masked before the product: the bits of an underflowed power may be a subnormal, or NaN.
  const alive = f64x2.gt(x, constant(Constant.Underflow))
  return f64x2.mul(v128.and(power, alive), v128.and(f64x2.add(series, constant(Constant.One)), alive))
}

/** log x for x that is 0 or a normal float. The error is absolute near 1, which is what sums of logarithms need. */
/** @inline */
export function log(x: v128, scale: v128): v128 {
  const nearest = v128.and(i64x2.add(x, constant(Constant.HalfStep)), constant(Constant.StepMask))
  const first = v128.load(<usize>((i32x4.extract_lane(nearest, 1) >> 8) & ((STEPS - 1) << 4)), LOG_TABLE)
  const second = v128.load(<usize>((i32x4.extract_lane(nearest, 3) >> 8) & ((STEPS - 1) << 4)), LOG_TABLE)
  const toUnit = i64x2.sub(constant(Constant.One), v128.and(nearest, constant(Constant.ExponentMask)))
  const r = f64x2.mul(f64x2.sub(i64x2.add(x, toUnit), i64x2.add(nearest, toUnit)), lowLanes(first, second))
  const square = f64x2.mul(r, r)
  const high = f64x2.sub(f64x2.mul(r, constant(Constant.Fifth)), constant(Constant.Quarter))
  const low = f64x2.sub(f64x2.mul(r, constant(Constant.Third)), constant(Constant.Half))
  const series = f64x2.add(r, f64x2.mul(square, f64x2.add(low, f64x2.mul(square, high))))
  const exponent = f64x2.sub(v128.or(i64x2.shr_u(nearest, 52), constant(Constant.TwoTo52)), scale)
  const value = f64x2.add(f64x2.add(f64x2.mul(exponent, constant(Constant.Ln2)), highLanes(first, second)), series)
  return v128.bitselect(value, logZero(), f64x2.gt(x, f64x2.splat(0)))
}

/** Not `Math.log`, whose table would be laid over ours. */
/** @inline */
export function scalarLog(x: f64, power: i32): f64 {
  return f64x2.extract_lane(log(f64x2.splat(x), logScale(power)), 0)
}

/** @inline */
export function lowLanes(left: v128, right: v128): v128 {
  return v128.shuffle<f64>(left, right, 0, 2)
}

/** @inline */
export function highLanes(left: v128, right: v128): v128 {
  return v128.shuffle<f64>(left, right, 1, 3)
}

/** @inline */
export function sumOfLanes(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1)
}

/** @inline */
export function maxOfLanes(x: v128): f64 {
  return max(f64x2.extract_lane(x, 0), f64x2.extract_lane(x, 1))
}

/** total + x·y */
/** @inline */
export function addProduct(total: v128, x: v128, y: v128): v128 {
  return f64x2.add(total, f64x2.mul(x, y))
}

/** The address of entry `index` of a float64 array. */
/** @inline */
export function at(array: usize, index: usize): usize {
  return array + (index << 3)
}
