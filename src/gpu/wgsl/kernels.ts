// Products with K. Each term is a factor and a whole exponent, and a sum is scaled by its greatest exponent, so one
// shader serves every ε.
import { ARITHMETIC, bindings, THREADS } from './prelude.js'

/** A group computes this many outputs of this many lines. */
export const TILE = 8
const DEPTH = 32

/**
 * One axis: sums the fastest axis of `in0` against the table `in1`, and writes the result as the slowest axis.
 * Words: lines, inputs, outputs.
 */
export const ALONG_AXIS = /* wgsl */ `${ARITHMETIC}${bindings(['Wide', 'Wide'])}
var<workgroup> values: array<Wide, ${TILE * DEPTH}>;
var<workgroup> entries: array<Wide, ${TILE * DEPTH}>;

@compute @workgroup_size(${THREADS})
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) index: u32) {
  let lines = word(0);
  let inputs = word(1);
  let outputs = word(2);
  let across = (lines + ${TILE - 1}) / ${TILE};
  let firstLine = groupNumber(group, groups) % across * ${TILE};
  let firstOutput = groupNumber(group, groups) / across * ${TILE};
  let line = i32(index) % ${TILE};
  let output = i32(index) / ${TILE};

  var total = ZERO;
  for (var start = 0; start < inputs; start += ${DEPTH}) {
    let depth = min(${DEPTH}, inputs - start);
    // Eight neighbouring threads fetch neighbouring entries of one row.
    let valueRow = min(firstLine + output, lines - 1) * inputs + start;
    let entryRow = min(firstOutput + output, outputs - 1) * inputs + start;
    for (var j = line; j < depth; j += ${TILE}) {
      values[j * ${TILE} + output] = toFactor(in0[valueRow + j]);
      entries[j * ${TILE} + output] = in1[entryRow + j];
    }
    workgroupBarrier();
    var run = ZERO;
    for (var j = 0; j < depth; j++) {
      let value = values[j * ${TILE} + line];
      let entry = entries[j * ${TILE} + output];
      run = addFactors(run, Wide(value.whole + entry.whole, value.part * entry.part));
    }
    total = addFactors(total, run);
    workgroupBarrier();
  }
  if (firstLine + line < lines && firstOutput + output < outputs) {
    out[(firstOutput + output) * lines + firstLine + line] = fromFactor(total);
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

@compute @workgroup_size(${THREADS})
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) index: u32) {
  let thread = i32(index);
  let row = groupNumber(group, groups) * ${THREADS} + thread;
  let point = min(row, word(0) - 1) * ${dimension};
  var total = ZERO;
  var recent = ZERO;
  for (var start = 0; start < word(1); start += ${depth}) {
    let count = min(${depth}, word(1) - start);
    if (thread < count) { values[thread] = in0[start + thread]; }
    for (var k = thread; k < count * ${dimension}; k += ${THREADS}) { sources[k] = in2[start * ${dimension} + k]; }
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
