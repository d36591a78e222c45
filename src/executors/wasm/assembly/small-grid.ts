// K on plain values over a whole small grid in one call, so that threads can take a grid each where its passes are
// too short to share.
import { exponentiate, fill, gather, greatest, logarithm, scatter } from './elementwise'
import { plainPass } from './plain-pass'
import { at, SCALE } from './simd'

/** @inline */
function word(list: usize, index: usize): usize {
  return <usize>load<u32>(list + (index << 2))
}

/** @inline */
function padded(count: usize): usize {
  return (count + 7) & ~7
}

/** @inline */
function pad(array: usize, count: usize, value: f64): void {
  for (let i = count; i < padded(count); i++) store<f64>(at(array, i), value)
}

/**
 * `recipe` lists, as 32-bit words: a buffer's size; the input's count, cells and box; the output's count and cells;
 * the number of passes; and each pass's table, inputs and outputs. Returns the least plain sum.
 */
function smallGrid(scratch: usize, recipe: usize, out: usize, x: usize): f64 {
  const count = word(recipe, 1),
    cells = word(recipe, 2),
    outCount = word(recipe, 4),
    outCells = word(recipe, 5)
  let size = word(recipe, 3)
  let source = scratch,
    target = at(scratch, word(recipe, 0))
  const passScratch = at(target, word(recipe, 0))

  const shift = greatest(0, padded(count), 0, x)
  exponentiate(0, padded(count), 0, cells ? target : source, x, shift, SCALE)
  if (cells) {
    fill(0, padded(size), 0, source, 0)
    scatter(0, count, 0, source, target, cells)
  }
  for (let pass: usize = 7; pass < 7 + 3 * word(recipe, 6); pass += 3) {
    const inputs = word(recipe, pass + 1),
      outputs = word(recipe, pass + 2),
      lines = size / inputs
    plainPass(0, (lines + 3) >> 2, passScratch, target, source, word(recipe, pass), lines, inputs, outputs)
    const written = target
    target = source
    source = written
    size = lines * outputs
  }
  if (outCells) gather(0, outCount, 0, target, source, outCells)
  const sums = outCells ? target : source
  pad(sums, outCount, load<f64>(sums))
  const least = logarithm(0, padded(outCount), 0, out, sums, shift)
  pad(out, outCount, -Infinity)
  return least
}

/** Jobs [begin, end). Each is 24 bytes: the addresses of its recipe, out and x, then room for its least plain sum. */
export function smallGrids(begin: usize, end: usize, scratch: usize, jobs: usize): void {
  for (let job = jobs + 24 * begin; job < jobs + 24 * end; job += 24) {
    store<f64>(job, smallGrid(scratch, word(job, 0), word(job, 1), word(job, 2)), 16)
  }
}
