import { ARITHMETIC, bindings } from './prelude.js'

/** Terms are summed in runs of this many, so that no float32 sum grows long. */
const RUN = 16

/**
 * Each group folds its share of the terms into `out[slot + group]`.
 * Words: size, slot, and whether the terms are the results of an earlier stage.
 */
const reduction = (
  neutral: string,
  combine: string,
  term: string,
) => /* wgsl */ `${ARITHMETIC}${bindings(['Wide', 'Wide', 'Wide'])}
var<workgroup> totals: array<Wide, THREADS>;

fn combine(x: Wide, y: Wide) -> Wide { ${combine} }

fn term(i: i32) -> Wide {
  if (word(2) != 0) { return in0[i]; }
  ${term}
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) thread: u32) {
  let stride = i32(groups.x) * THREADS;
  var total = ${neutral};
  for (var start = i32(group.x) * THREADS + i32(thread); start < word(0); start += ${RUN} * stride) {
    var run = ${neutral};
    for (var i = start; i < min(word(0), start + ${RUN} * stride); i += stride) { run = combine(run, term(i)); }
    total = combine(total, run);
  }
  totals[thread] = total;
  for (var width = u32(THREADS) / 4u; width > 0u; width /= 4u) {
    workgroupBarrier();
    if (thread < width) {
      for (var k = 1u; k < 4u; k++) { totals[thread] = combine(totals[thread], totals[thread + k * width]); }
    }
  }
  if (thread == 0u) { out[word(1) + i32(group.x)] = totals[0]; }
}`

/** These give part · 2^whole. */
const sumOfFactors = (term: string) => reduction('ZERO', 'return addFactors(x, y);', term)

export const SUM = sumOfFactors('return toFactor(in0[i]);')

export const DISTANCE = sumOfFactors(/* wgsl */ `let y = toFactor(in1[i]);
  let gap = addFactors(toFactor(in0[i]), Wide(y.whole, -y.part));
  return Wide(gap.whole, abs(gap.part));`)

/** In bits squared. */
export const MEAN_LOG_PRODUCT = sumOfFactors(/* wgsl */ `let mass = toFactor(in0[i]);
  if (mass.whole < -120) { return ZERO; }
  return Wide(mass.whole, mass.part * (f32(in1[i].whole) + in1[i].part) * (f32(in2[i].whole) + in2[i].part));`)

/** These two give whole + part, in bits. */
export const MAX = reduction('ZERO', 'if (difference(x, y) > 0.0) { return x; } return y;', 'return in0[i];')

export const MEAN_LOG = reduction(
  'Wide(0, 0.0)',
  'return plus(Wide(x.whole + y.whole, x.part), y.part);',
  /* wgsl */ `let mass = valueOf(in0[i]);
  let leading = bitcast<f32>(bitcast<u32>(mass) & 0xfffff000u);
  return plusMultiple(Wide(0, 0.0), vec4f(leading, mass - leading, 0.0, mass), in1[i]);`,
)
