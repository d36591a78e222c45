// Products with K. Each term is a factor and a whole exponent, and a sum is scaled by its greatest exponent, so one
// shader serves every ε.
import { ARITHMETIC, bindings, THREADS } from './prelude.js'

const eachOfFour = (line: (k: number) => string) => [0, 1, 2, 3].map(line).join(' ')

/** A thread computes four outputs of four lines, and a group's threads stand in a square. */
export const tileOf = (threads: number): number => 4 * Math.sqrt(threads)

/**
 * One axis: sums the fastest axis of `in0` against the table `in1`, and writes the result as the slowest axis.
 * Words: lines, inputs, outputs.
 */
export const ALONG_AXIS = /* wgsl */ `${ARITHMETIC}${bindings(['Wide', 'Wide'])}
struct Four { whole: vec4i, part: vec4f }

override SIDE: i32 = select(2, 8, THREADS > 4);
var<workgroup> values: array<Four, 2 * THREADS>;
var<workgroup> entries: array<Four, 2 * THREADS>;

fn fourOf(a: Wide, b: Wide, c: Wide, d: Wide) -> Four {
  return Four(vec4i(a.whole, b.whole, c.whole, d.whole), vec4f(a.part, b.part, c.part, d.part));
}

fn twoToEach(n: vec4i) -> vec4f { return bitcast<vec4f>(max(n + 127, vec4i(0)) << vec4u(23u)); }

// total + x · part · 2^whole
fn plusTerms(total: Four, x: Four, whole: i32, part: f32) -> Four {
  let wholes = x.whole + whole;
  let top = max(total.whole, wholes);
  return Four(top, total.part * twoToEach(total.whole - top) + x.part * part * twoToEach(wholes - top));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) index: u32) {
  let lines = word(0);
  let inputs = word(1);
  let outputs = word(2);
  let across = (lines + 4 * SIDE - 1) / (4 * SIDE);
  let column = i32(index) % SIDE;
  let row = i32(index) / SIDE;
  let firstOutput = groupNumber(group, groups) / across * 4 * SIDE;
  let line = groupNumber(group, groups) % across * 4 * SIDE + 4 * column;
  let valueRows = min(line + vec4i(0, 1, 2, 3), vec4i(lines - 1)) * inputs;
  let entryRows = min(firstOutput + 4 * column + vec4i(0, 1, 2, 3), vec4i(outputs - 1)) * inputs;

  let empty = Four(vec4i(ZERO.whole), vec4f(0.0));
  var totals = array(empty, empty, empty, empty);
  for (var start = 0; start < inputs; start += 2 * SIDE) {
    let depth = min(2 * SIDE, inputs - start);
    for (var j = row; j < depth; j += SIDE) {
      let v = valueRows + start + j;
      let e = entryRows + start + j;
      values[j * SIDE + column] = fourOf(toFactor(in0[v.x]), toFactor(in0[v.y]), toFactor(in0[v.z]), toFactor(in0[v.w]));
      entries[j * SIDE + column] = fourOf(in1[e.x], in1[e.y], in1[e.z], in1[e.w]);
    }
    workgroupBarrier();
    // Summed apart from the totals, so that no float32 sum grows long.
    var runs = array(empty, empty, empty, empty);
    for (var j = 0; j < depth; j++) {
      let value = values[j * SIDE + column];
      let entry = entries[j * SIDE + row];
      ${eachOfFour((k) => `runs[${k}] = plusTerms(runs[${k}], value, entry.whole[${k}], entry.part[${k}]);`)}
    }
    ${eachOfFour((k) => `totals[${k}] = plusTerms(totals[${k}], runs[${k}], 0, 1.0);`)}
    workgroupBarrier();
  }
  for (var k = 0; k < min(4, outputs - firstOutput - 4 * row); k++) {
    let total = totals[k];
    for (var l = 0; l < min(4, lines - line); l++) {
      out[(firstOutput + 4 * row + k) * lines + line + l] = fromFactor(Wide(total.whole[l], total.part[l]));
    }
  }
}`

/** Coordinates that fit the default 16 KiB of workgroup memory, beside the values. */
export const MAX_TILE_COORDINATES = 1920

/**
 * Between points, a row a thread. `in1` and `in2` hold the targets and the sources, each coordinate as two floats.
 * Words: targets, sources, whether to weigh terms by their cost. Floats: power / 2, and the factor from cost to bits.
 */
export function betweenPoints(dimension: number): string {
  const depth = Math.min(THREADS, Math.floor(MAX_TILE_COORDINATES / dimension))
  return /* wgsl */ `${ARITHMETIC}${bindings(['Wide', 'vec2f', 'vec2f'])}
var<workgroup> values: array<Wide, ${depth}>;
var<workgroup> sources: array<vec2f, ${depth * dimension}>;

fn costOf(squared: f32) -> f32 {
  if (given.floats[0].x == 1.0) { return squared; }
  let bits = fromFactor(Wide(0, squared));
  if (isZero(bits)) { return 0.0; }
  return valueOf(plus(plus(Wide(0, 0.0), given.floats[0].x * f32(bits.whole)), given.floats[0].x * bits.part));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) index: u32) {
  let thread = i32(index);
  let row = groupNumber(group, groups) * THREADS + thread;
  let point = min(row, word(0) - 1) * ${dimension};
  var total = ZERO;
  var recent = ZERO;
  for (var start = 0; start < word(1); start += ${depth}) {
    let count = min(${depth}, word(1) - start);
    for (var j = thread; j < count; j += THREADS) { values[j] = in0[start + j]; }
    for (var k = thread; k < count * ${dimension}; k += THREADS) { sources[k] = in2[start * ${dimension} + k]; }
    workgroupBarrier();
    var run = ZERO;
    for (var j = 0; j < count; j++) {
      var squared = 0.0;
      for (var axis = 0; axis < ${dimension}; axis++) {
        let gap = in1[point + axis] - sources[j * ${dimension} + axis];
        squared += (gap.x + gap.y) * (gap.x + gap.y);
      }
      let cost = costOf(squared) * given.floats[0].y;
      let term = toFactor(plus(values[j], -cost));
      let weight = select(1.0, cost, word(2) != 0);
      if (!isZero(values[j]) && weight > 0.0) { run = addFactors(run, Wide(term.whole, term.part * weight)); }
    }
    // In three levels, so that no float32 sum grows long.
    recent = addFactors(recent, run);
    if (start % ${32 * depth} == 0) {
      total = addFactors(total, recent);
      recent = ZERO;
    }
    workgroupBarrier();
  }
  if (row < word(0)) { out[row] = fromFactor(addFactors(total, recent)); }
}`
}
