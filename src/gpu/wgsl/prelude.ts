import { MAX_WHOLE, ZERO_WHOLE } from '../wide.js'

export const THREADS = 64
/** A group for a tiny job. An emulated GPU pays for idle threads as for busy ones. */
export const FEW_THREADS = 4

export const threadsFor = (items: number): number => (items > 32 ? THREADS : FEW_THREADS)

/** With `out`, this stays within the default limit of 8 storage buffers a stage. */
export const INPUTS = 6

/** Every shader takes the same bindings, so that one layout and one cache of bind groups serve them all. */
export const bindings = (types: readonly string[]): string => /* wgsl */ `
override THREADS: i32;
struct Parameters { words: array<vec4i, 2>, floats: array<vec4f, ${INPUTS + 2}> }
@group(0) @binding(0) var<uniform> given: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Wide>;
${types.map((type, i) => `@group(1) @binding(${i}) var<storage, read> in${i}: array<${type}>;`).join('\n')}

fn word(index: i32) -> i32 { return given.words[index / 4][index % 4]; }

// Groups are laid out in two dimensions, because one holds only 65,535.
fn groupNumber(group: vec3u, groups: vec3u) -> i32 { return i32(group.y * groups.x + group.x); }
`

/** Arithmetic on the wide numbers of ../wide.ts. WGSL's own exp2 and log2 may lose three bits, so these are series. */
export const ARITHMETIC = /* wgsl */ `
struct Wide { whole: i32, part: f32 }

const ZERO = Wide(${ZERO_WHOLE}, 0.0);
const LN2 = 0.6931471805599453;

fn isZero(x: Wide) -> bool { return x.whole <= ${ZERO_WHOLE / 2}; }

// Adds a float to a logarithm, and carries what exceeds a half into the whole.
fn plus(x: Wide, amount: f32) -> Wide {
  let limited = clamp(amount, -${MAX_WHOLE}.0, ${MAX_WHOLE}.0);
  let rounded = round(limited);
  let part = x.part + (limited - rounded);
  let carry = round(part);
  return Wide(clamp(x.whole + i32(rounded) + i32(carry), -${MAX_WHOLE}, ${MAX_WHOLE}), part - carry);
}

// total + power · x, with the power in three pieces and whole, so that the large products are exact.
fn plusMultiple(total: Wide, power: vec4f, x: Wide) -> Wide {
  let pieces = f32(sign(x.whole)) * vec2f(f32(abs(x.whole) & ~4095), f32(abs(x.whole) & 4095));
  let products = clamp(power.xxyy * pieces.xyxy, vec4f(-${MAX_WHOLE}.0), vec4f(${MAX_WHOLE}.0));
  let rounded = round(products);
  let wholes = dot(vec4i(rounded), vec4i(1));
  let rest = dot(products - rounded, vec4f(1.0)) + power.z * f32(x.whole) + power.w * x.part;
  return plus(Wide(total.whole + wholes, total.part), rest);
}

fn difference(x: Wide, y: Wide) -> f32 { return f32(x.whole - y.whole) + (x.part - y.part); }

// 2^n for n up to 127, and 0 where that would be subnormal.
fn twoTo(n: i32) -> f32 { return bitcast<f32>(max(n + 127, 0) << 23u); }

// 2^part − 1, for a part within ±½.
fn growth(part: f32) -> f32 {
  let r = part * LN2;
  return r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0 + r / 5040.0))))));
}

// The same number as part · 2^whole, the form in which sums are taken.
fn toFactor(x: Wide) -> Wide { return Wide(x.whole, select(1.0 + growth(x.part), 0.0, isZero(x))); }

fn fromFactor(x: Wide) -> Wide {
  if (isZero(x) || x.part < 1e-30) { return ZERO; }
  let exponent = (bitcast<i32>(x.part * 1.41421356) >> 23u) - 127;
  let mantissa = x.part * twoTo(-exponent);
  let s = (mantissa - 1.0) / (mantissa + 1.0);
  let square = s * s;
  return Wide(x.whole + exponent, (2.0 / LN2) * s * (1.0 + square * (1.0 / 3.0 + square * (0.2 + square * (1.0 / 7.0 + square / 9.0)))));
}

fn addFactors(x: Wide, y: Wide) -> Wide {
  let top = max(x.whole, y.whole);
  return Wide(top, x.part * twoTo(x.whole - top) + y.part * twoTo(y.whole - top));
}

fn valueOf(x: Wide) -> f32 { return toFactor(x).part * twoTo(min(x.whole, 100)); }
`
