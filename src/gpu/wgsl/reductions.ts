import { main, prelude, type Shader } from './prelude.js'

/**
 * Each group folds its share of the terms into `out[slot + group]`.
 * Words: size, slot, whether the terms are the results of an earlier stage, and the number of groups.
 */
function reduction(neutral: string, combine: string, term: string): Shader {
  return (threads) => /* wgsl */ `${prelude(['Wide', 'Wide', 'Wide'])}
var<workgroup> totals: array<Total, ${threads}>;

fn combine(x: Total, y: Total) -> Total { ${combine} }

fn term(i: i32) -> Wide {
  if (word(2) != 0) { return in0[i]; }
  ${term}
}
${main(
  threads,
  /* wgsl */ `
  var total = toTotal(${neutral});
  for (var i = group * ${threads} + thread; i < word(0); i += word(3) * ${threads}) { total = combine(total, toTotal(term(i))); }
  totals[thread] = total;
  for (var width = ${threads / 4}; width > 0; width /= 4) {
    workgroupBarrier();
    if (thread < width) {
      for (var k = 1; k < 4; k++) { total = combine(total, totals[thread + k * width]); }
      totals[thread] = total;
    }
  }
  if (thread == 0) { out[word(1) + group] = Wide(total.whole, total.part + total.lost); }`,
)}`
}

/** These give part · 2^whole. */
const sumOfFactors = (term: string) => reduction('ZERO', 'return addTotals(x, y);', term)

export const SUM = sumOfFactors('return toFactor(in0[i]);')

export const DISTANCE = sumOfFactors(/* wgsl */ `let y = toFactor(in1[i]);
  let gap = addFactors(toFactor(in0[i]), Wide(y.whole, -y.part));
  return Wide(gap.whole, abs(gap.part));`)

/** In bits squared. */
export const MEAN_LOG_PRODUCT = sumOfFactors(/* wgsl */ `let mass = toFactor(in0[i]);
  if (mass.whole < -120) { return ZERO; }
  return Wide(mass.whole, mass.part * (f32(in1[i].whole) + in1[i].part) * (f32(in2[i].whole) + in2[i].part));`)

/** These two give whole + part, in bits. */
export const MAX = reduction(
  'ZERO',
  'if (difference(Wide(x.whole, x.part), Wide(y.whole, y.part)) > 0.0) { return x; } return y;',
  'return in0[i];',
)

export const MEAN_LOG = reduction(
  'Wide(0, 0.0)',
  /* wgsl */ `let sum = sumOf(x.whole + y.whole, x.part, y.part, x.lost + y.lost);
  let log = plus(Wide(sum.whole, 0.0), sum.part);
  return Total(log.whole, log.part, sum.lost);`,
  /* wgsl */ `let mass = valueOf(in0[i]);
  let leading = bitcast<f32>(bitcast<u32>(mass) & 0xfffff000u);
  return plusMultiple(Wide(0, 0.0), vec4f(leading, held(mass - leading), 0.0, mass), in1[i]);`,
)
