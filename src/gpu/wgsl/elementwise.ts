// Word 0 is always the size. A buffer cannot be bound twice if it is written, so an operand that is `out` is flagged.
import { INPUTS, main, prelude, type Shader } from './prelude.js'

function eachEntry(types: readonly string[], body: string): Shader {
  return (threads) => /* wgsl */ `${prelude(types)}
fn entry(i: i32) -> Wide {${body}
}
${main(
  threads,
  /* wgsl */ `
  let i = group * ${threads} + thread;
  if (i < word(0)) { out[i] = entry(i); }`,
)}`
}

const factor = (operand: string, power: number) => /* wgsl */ `
  if (isZero(${operand})) { return ZERO; }
  total = plusMultiple(total, given.floats[${power}], ${operand});`

/**
 * By whether `out` is a factor, and by the number of other factors.
 * Words: size, the scale's whole. Floats: the scale's part, then the powers.
 */
export const MULTIPLY = [false, true].map((isFactor) =>
  Array.from({ length: INPUTS + 1 }, (_, count) =>
    eachEntry(
      Array<string>(count).fill('Wide'),
      /* wgsl */ `
  var total = Wide(word(1), given.floats[0].x);${isFactor ? factor('out[i]', 1) : ''}
  ${Array.from({ length: count }, (__, k) => factor(`in${k}[i]`, k + 2)).join('')}
  return total;`,
    ),
  ),
)

/** Words: size, whether x is `out`, whether y is. */
const ofTwo = (body: string) =>
  eachEntry(
    ['Wide', 'Wide'],
    /* wgsl */ `
  var x = out[i];
  var y = x;
  if (word(1) == 0) { x = in0[i]; }
  if (word(2) == 0) { y = in1[i]; }${body}`,
  )

export const ADD = ofTwo(/* wgsl */ `
  return fromFactor(addFactors(toFactor(x), toFactor(y)));`)

export const EXCESS = ofTwo(/* wgsl */ `
  let below = difference(y, x);
  if (isZero(x) || below >= 0.0) { return ZERO; }
  let share = select(1.0 - valueOf(plus(Wide(0, 0.0), below)), -growth(max(below, -0.5)), below > -0.5);
  let logShare = fromFactor(Wide(x.whole, share));
  if (isZero(logShare)) { return ZERO; }
  return plus(logShare, x.part);`)

/** Floats: the momentum, and the limit in bits. */
export const EXTRAPOLATE = ofTwo(/* wgsl */ `
  if (isZero(x)) { return ZERO; }
  return plus(x, given.floats[0].x * clamp(difference(x, y), -given.floats[0].y, given.floats[0].y));`)

/**
 * Floats: the power, the series' limit and the shares' logarithms; the series' coefficients; each share as a power.
 * Only the small correction to the geometric mean is a plain float.
 */
export const POWER_MEAN = ofTwo(/* wgsl */ `
  let power = given.floats[0].x;
  let apart = difference(y, x);
  let t = power * apart * LN2;
  if (abs(t) < given.floats[0].y) {
    let c = given.floats[1];
    let geometric = plusMultiple(plusMultiple(Wide(0, 0.0), given.floats[2], x), given.floats[3], y);
    return plus(geometric, apart * t * (c.x + t * (c.y + t * c.z)));
  }
  let shares = select(given.floats[0].zw, given.floats[0].wz, apart > 0.0);
  let ofGreater = toFactor(plus(Wide(0, 0.0), shares.x));
  let total = fromFactor(addFactors(ofGreater, toFactor(plus(Wide(0, 0.0), shares.y - power * abs(apart)))));
  if (apart > 0.0) { x = y; }
  return plus(x, (f32(total.whole) + total.part) / power);`)

/** Floats: the sign. */
export const SIGNED_PART = ofTwo(/* wgsl */ `
  if (isZero(x)) { return ZERO; }
  return fromFactor(Wide(0, given.floats[0].x * LN2 * (f32(x.whole) + x.part)));`)

export const DIFFERENCE = ofTwo(/* wgsl */ `
  return plus(Wide(0, 0.0), (valueOf(x) - valueOf(y)) / LN2);`)

/** Divides by the sum that a reduction left in slot `word(1)`. */
export const DIVIDE_BY_SUM = eachEntry(
  ['Wide'],
  /* wgsl */ `
  let total = fromFactor(in0[word(1)]);
  if (isZero(out[i])) { return ZERO; }
  return plus(Wide(out[i].whole - total.whole, out[i].part), -total.part);`,
)

/** Takes each entry from where a list says; −1 stands for zero. */
export const PICK = eachEntry(
  ['Wide', 'i32'],
  /* wgsl */ `
  if (in1[i] < 0) { return ZERO; }
  return in0[in1[i]];`,
)
