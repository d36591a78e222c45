// WGSL lets a compiler regroup sums, and Metal's does. So wherever the order matters, a value is `held`.
import { MAX_WHOLE, ZERO_WHOLE } from '../wide.js'

/** What is needed both for one number and for four at once. */
const inLanes = (suffix: string, float: string, int: string, unsigned: string) => /* wgsl */ `
// x itself. No compiler knows that the word is 0, so none can move an operation in or out.
fn held${suffix}(x: ${float}) -> ${float} { return bitcast<${float}>(bitcast<${int}>(x) ^ ${int}(given.zero)); }

// 2^n for n up to 127, and 0 where that would be subnormal.
fn twoTo${suffix}(n: ${int}) -> ${float} { return bitcast<${float}>(max(n + 127, ${int}(0)) << ${unsigned}(23u)); }

// (part + lost) · 2^whole. It keeps what the rounding of part has lost, so a sum's error does not grow with its length.
struct Total${suffix} { whole: ${int}, part: ${float}, lost: ${float} }

// a + b + small, by Knuth's two-sum and then Dekker's.
fn sumOf${suffix}(whole: ${int}, a: ${float}, b: ${float}, small: ${float}) -> Total${suffix} {
  let sum = held${suffix}(a + b);
  let ofB = held${suffix}(sum - a);
  let rest = held${suffix}(held${suffix}(a - held${suffix}(sum - ofB)) + held${suffix}(b - ofB) + small);
  let part = held${suffix}(sum + rest);
  return Total${suffix}(whole, part, held${suffix}(rest - held${suffix}(part - sum)));
}

fn addTotals${suffix}(x: Total${suffix}, y: Total${suffix}) -> Total${suffix} {
  let top = max(x.whole, y.whole);
  let ofX = twoTo${suffix}(x.whole - top);
  let ofY = twoTo${suffix}(y.whole - top);
  return sumOf${suffix}(top, x.part * ofX, held${suffix}(y.part) * ofY, x.lost * ofX + y.lost * ofY);
}
`

/** Arithmetic on the wide numbers of ../wide.ts. WGSL's own exp2 and log2 may lose three bits, so these are series. */
export const ARITHMETIC = /* wgsl */ `${inLanes('', 'f32', 'i32', 'u32')}${inLanes('4', 'vec4f', 'vec4i', 'vec4u')}
struct Wide { whole: i32, part: f32 }

const ZERO = Wide(${ZERO_WHOLE}, 0.0);
const LN2 = 0.6931471805599453;

fn isZero(x: Wide) -> bool { return x.whole <= ${ZERO_WHOLE / 2}; }

fn toTotal(x: Wide) -> Total { return Total(x.whole, x.part, 0.0); }

// Adds a float to a logarithm, and carries what exceeds a half into the whole.
fn plus(x: Wide, amount: f32) -> Wide {
  let limited = clamp(amount, -${MAX_WHOLE}.0, ${MAX_WHOLE}.0);
  let rounded = round(limited);
  let part = held(x.part + held(limited - rounded));
  let carry = round(part);
  return Wide(clamp(x.whole + i32(rounded) + i32(carry), -${MAX_WHOLE}, ${MAX_WHOLE}), held(part - carry));
}

// total + power · x, with the power in three pieces and whole, so that the large products are exact.
fn plusMultiple(total: Wide, power: vec4f, x: Wide) -> Wide {
  let pieces = f32(sign(x.whole)) * vec2f(f32(abs(x.whole) & ~4095), f32(abs(x.whole) & 4095));
  let products = clamp(power.xxyy * pieces.xyxy, vec4f(-${MAX_WHOLE}.0), vec4f(${MAX_WHOLE}.0));
  let rounded = round(products);
  let wholes = dot(vec4i(rounded), vec4i(1));
  let parts = held4(products - rounded);
  let rest = parts.x + parts.y + parts.z + parts.w + power.z * f32(x.whole) + power.w * x.part;
  return plus(Wide(total.whole + wholes, total.part), rest);
}

fn difference(x: Wide, y: Wide) -> f32 { return f32(x.whole - y.whole) + held(x.part - y.part); }

// 2^part − 1, for a part within ±½.
fn growth(part: f32) -> f32 {
  let r = part * LN2;
  return held(r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0 + r / 5040.0)))))));
}

// The same number as part · 2^whole, the form in which sums are taken.
fn toFactor(x: Wide) -> Wide { return Wide(x.whole, select(1.0 + growth(x.part), 0.0, isZero(x))); }

// The same factor, exactly, with its part between √½ and √2.
fn balanced(x: Wide) -> Wide {
  if (isZero(x) || x.part < 1e-30) { return ZERO; }
  let exponent = (bitcast<i32>(x.part * 1.41421356) >> 23u) - 127;
  return Wide(x.whole + exponent, x.part * twoTo(-exponent));
}

fn fromFactor(factor: Wide) -> Wide {
  let x = balanced(factor);
  if (isZero(x)) { return ZERO; }
  let s = held(x.part - 1.0) / (x.part + 1.0);
  let square = s * s;
  return Wide(x.whole, (2.0 / LN2) * s * (1.0 + square * (1.0 / 3.0 + square * (0.2 + square * (1.0 / 7.0 + square / 9.0)))));
}

fn addFactors(x: Wide, y: Wide) -> Wide {
  let top = max(x.whole, y.whole);
  return Wide(top, x.part * twoTo(x.whole - top) + y.part * twoTo(y.whole - top));
}

fn valueOf(x: Wide) -> f32 { return toFactor(x).part * twoTo(min(x.whole, 100)); }
`
