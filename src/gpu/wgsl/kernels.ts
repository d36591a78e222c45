// Products with K. Each term is a factor and a whole exponent, and a sum is scaled by its greatest exponent, so one
// shader serves every ε. A dispatch adds the terms from `given.start` to `given.end`, in runs of four, to a `Total`.
import { main, prelude, THREADS, type Shader } from './prelude.js'

const FOUR = [0, 1, 2, 3]
const eachOfFour = (line: (k: number) => string, joint = ' ') => FOUR.map(line).join(joint)

/** Between ranges, a sum waits in `out` and `carried`. Word 1 is the number of its terms. */
const IN_RANGES = /* wgsl */ `
fn resumed(i: i32, isOwn: bool) -> Total {
  if (isOwn && given.start > 0) { return Total(out[i].whole, out[i].part, carried[i]); }
  return toTotal(ZERO);
}

fn put(i: i32, total: Total, asFactor: bool) {
  var result = Wide(total.whole, total.part);
  if (given.end < word(1)) { carried[i] = total.lost; }
  else if (asFactor) { result = balanced(result); }
  else { result = fromFactor(result); }
  out[i] = result;
}
`

/** A thread computes four outputs of four lines, and a group's threads stand in a square. */
export const tileOf = (threads: number): number => 4 * Math.sqrt(threads)

/** What one input costs a thread of `ALONG_AXIS`. */
export const AXIS_TERM = { turns: 2, work: 16 }

/**
 * One axis: sums the fastest axis of `in0` against the table `in1`, and writes the result as the slowest axis.
 * Words: lines, inputs, outputs, whether `in0` holds factors, whether `out` is to.
 */
export const ALONG_AXIS: Shader = (threads) => {
  const [side, tile] = [Math.sqrt(threads), tileOf(threads)]
  const depth = 2 * side
  return /* wgsl */ `${prelude(['Wide', 'Wide'])}${IN_RANGES}
struct Four { whole: vec4i, part: vec4f }

var<workgroup> values: array<Four, ${depth * side}>;
var<workgroup> entries: array<Four, ${depth * side}>;

fn fourOf(a: Wide, b: Wide, c: Wide, d: Wide) -> Four {
  return Four(vec4i(a.whole, b.whole, c.whole, d.whole), vec4f(a.part, b.part, c.part, d.part));
}

fn valuesAt(i: vec4i) -> Four {
  if (word(3) != 0) { return fourOf(in0[i.x], in0[i.y], in0[i.z], in0[i.w]); }
  return fourOf(toFactor(in0[i.x]), toFactor(in0[i.y]), toFactor(in0[i.z]), toFactor(in0[i.w]));
}

// For each of four lines, the sum of four values times their entries.
fn runOf(${eachOfFour((j) => `x${j}: Four`, ', ')}, whole: vec4i, part: vec4f) -> Total4 {
  ${eachOfFour((j) => `let whole${j} = x${j}.whole + whole[${j}];`)}
  let top = max(max(whole0, whole1), max(whole2, whole3));
  return Total4(top, ${eachOfFour((j) => `x${j}.part * part[${j}] * twoTo4(whole${j} - top)`, ' + ')}, vec4f(0.0));
}

fn resumed4(output: i32, line: i32) -> Total4 {
  ${eachOfFour((l) => `let total${l} = resumed(output * word(0) + line + ${l}, output < word(2) && line + ${l} < word(0));`)}
  return Total4(${['whole', 'part', 'lost'].map((field) => `vec4(${eachOfFour((l) => `total${l}.${field}`, ', ')})`).join(', ')});
}
${main(
  threads,
  /* wgsl */ `
  let lines = word(0);
  let inputs = word(1);
  let outputs = word(2);
  let across = (lines + ${tile - 1}) / ${tile};
  let column = thread % ${side};
  let row = thread / ${side};
  let firstOutput = group / across * ${tile};
  let output = firstOutput + 4 * row;
  let line = group % across * ${tile} + 4 * column;
  let valueRows = min(line + vec4i(0, 1, 2, 3), vec4i(lines - 1)) * inputs;
  let entryRows = min(firstOutput + 4 * column + vec4i(0, 1, 2, 3), vec4i(outputs - 1)) * inputs;

  let empty = Total4(vec4i(ZERO.whole), vec4f(0.0), vec4f(0.0));
  var totals = array(empty, empty, empty, empty);
  if (given.start > 0) {
    ${eachOfFour((k) => `totals[${k}] = resumed4(output + ${k}, line);`)}
  }
  for (var start = given.start; start < given.end; start += ${depth}) {
    let count = min(${depth}, given.end - start);
    for (var j = row; j < ((count + 3) & ~3); j += ${side}) {
      let input = start + min(j, count - 1);
      let e = entryRows + input;
      entries[j * ${side} + column] = fourOf(in1[e.x], in1[e.y], in1[e.z], in1[e.w]);
      var value = Four(empty.whole, empty.part);
      if (j < count) { value = valuesAt(valueRows + input); }
      values[j * ${side} + column] = value;
    }
    workgroupBarrier();
    for (var j = 0; j < count; j += 4) {
      ${eachOfFour((j) => `let x${j} = values[(j + ${j}) * ${side} + column]; let e${j} = entries[(j + ${j}) * ${side} + row];`)}
      ${eachOfFour((k) => {
        const ofEntries = (field: string) => `vec4(${eachOfFour((j) => `e${j}.${field}[${k}]`, ', ')})`
        return `totals[${k}] = addTotals4(totals[${k}], runOf(x0, x1, x2, x3, ${ofEntries('whole')}, ${ofEntries('part')}));`
      })}
    }
    workgroupBarrier();
  }
  for (var k = 0; k < min(4, outputs - output); k++) {
    let total = totals[k];
    for (var l = 0; l < min(4, lines - line); l++) {
      put((output + k) * lines + line + l, Total(total.whole[l], total.part[l], total.lost[l]), word(4) != 0);
    }
  }`,
)}`
}

/** Coordinates that fit the default 16 KiB of workgroup memory, beside the values. */
export const MAX_TILE_COORDINATES = 1920

/** What one source costs a thread of `betweenPoints`. */
export const pointTerm = (dimension: number) => ({ turns: 10 + 1.25 * dimension, work: 6 + dimension / 2 })

/**
 * Between points, a row a thread. `in1` and `in2` hold the targets and the sources, each coordinate as two floats.
 * Words: targets, sources, whether to weigh terms by their cost. Floats: power / 2, and the factor from cost to bits.
 */
export function betweenPoints(dimension: number): Shader {
  const depth = Math.min(THREADS, Math.floor(MAX_TILE_COORDINATES / dimension))
  return (threads) => /* wgsl */ `${prelude(['Wide', 'vec2f', 'vec2f'])}${IN_RANGES}
var<workgroup> values: array<Wide, ${depth}>;
var<workgroup> sources: array<vec2f, ${depth * dimension}>;

fn squaredGap(x: vec2f, y: vec2f) -> f32 {
  let gap = held(x.x - y.x) + held(x.y - y.y);
  return gap * gap;
}

fn costOf(squared: f32) -> f32 {
  if (given.floats[0].x == 1.0) { return squared; }
  let bits = fromFactor(Wide(0, squared));
  if (isZero(bits)) { return 0.0; }
  return valueOf(plus(plus(Wide(0, 0.0), given.floats[0].x * f32(bits.whole)), given.floats[0].x * bits.part));
}
${main(
  threads,
  /* wgsl */ `
  let row = group * ${threads} + thread;
  let point = min(row, word(0) - 1) * ${dimension};
  var total = resumed(row, row < word(0));
  for (var start = given.start; start < given.end; start += ${depth}) {
    let count = min(${depth}, given.end - start);
    for (var j = thread; j < count; j += ${threads}) { values[j] = in0[start + j]; }
    for (var k = thread; k < count * ${dimension}; k += ${threads}) { sources[k] = in2[start * ${dimension} + k]; }
    workgroupBarrier();
    for (var first = 0; first < count; first += 4) {
      var run = ZERO;
      for (var j = first; j < min(first + 4, count); j++) {
        var squared = 0.0;
        for (var axis = 0; axis < ${dimension}; axis++) {
          squared += squaredGap(in1[point + axis], sources[j * ${dimension} + axis]);
        }
        let cost = costOf(squared) * given.floats[0].y;
        let term = toFactor(plus(values[j], -cost));
        let weight = select(1.0, cost, word(2) != 0);
        if (!isZero(values[j]) && weight > 0.0) { run = addFactors(run, Wide(term.whole, term.part * weight)); }
      }
      total = addTotals(total, toTotal(run));
    }
    workgroupBarrier();
  }
  if (row < word(0)) { put(row, total, false); }`,
)}`
}
