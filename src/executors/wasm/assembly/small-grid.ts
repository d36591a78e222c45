// K on plain values over a whole small grid in one call, so that threads can take a grid each where its passes are
// too short to share.
//
// A `recipe` lists, as 32-bit words: a buffer's size; the input's count, cells and box; the output's count and cells;
// the number of passes; and each pass's table, inputs and outputs.
import { exponentiate, fill, gather, greatest, logarithm, scatter } from './elementwise'
import { plainPass } from './plain-pass'
import { greatestRaised, greatestSize, rescale } from './signed'
import { at, SCALE, scalarLog } from './simd'

/** Terms under 2⁻¹⁰⁰⁰ are flushed to zero, and a signed product's sums are then multiplied by e^this at most. */
const TRUSTED_REACH: f64 = 600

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

/** Where `plainSums` expects its input. */
/** @inline */
function inputOf(scratch: usize, recipe: usize): usize {
  return word(recipe, 2) ? at(scratch, word(recipe, 0)) : scratch
}

/** Gives the address of the sums. */
function plainSums(scratch: usize, recipe: usize): usize {
  const cells = word(recipe, 2),
    outCells = word(recipe, 5)
  let size = word(recipe, 3)
  let source = scratch,
    target = at(scratch, word(recipe, 0))
  const passScratch = at(target, word(recipe, 0))
  if (cells) {
    fill(0, padded(size), 0, source, 0)
    scatter(0, word(recipe, 1), 0, source, target, cells)
  }
  for (let pass: usize = 7; pass < 7 + 3 * word(recipe, 6); pass += 3) {
    const inputs = word(recipe, pass + 1),
      outputs = word(recipe, pass + 2),
      lines = size / inputs
    plainPass(0, (lines + 3) >> 2, passScratch, target, source, word(recipe, pass), lines, inputs, outputs, false, 0)
    const written = target
    target = source
    source = written
    size = lines * outputs
  }
  if (outCells) gather(0, word(recipe, 4), 0, target, source, outCells)
  const sums = outCells ? target : source
  pad(sums, word(recipe, 4), load<f64>(sums))
  return sums
}

/** Returns the least plain sum. */
function smallGrid(scratch: usize, recipe: usize, out: usize, x: usize): f64 {
  const count = padded(word(recipe, 1))
  const shift = greatest(0, count, 0, x)
  exponentiate(0, count, 0, inputOf(scratch, recipe), x, shift, SCALE)
  return logarithm(0, padded(word(recipe, 4)), 0, out, plainSums(scratch, recipe), shift)
}

/** Returns 1 if max inner · max outer is so small that what underflowed cannot show, and otherwise 0. */
function signedGrid(scratch: usize, job: usize): f64 {
  const recipe = word(job, 0),
    x = word(job, 2),
    inner = word(job, 3),
    outer = word(job, 4)
  const innerPower = load<f64>(job, 24),
    outerPower = load<f64>(job, 32)
  const count = padded(word(recipe, 1)),
    outCount = padded(word(recipe, 4))
  const size = max(greatestSize(count, x), 1e-300),
    shift = greatestRaised(count, inner, innerPower)
  const logFactor = shift + scalarLog(size, 0)
  if (!(shift + greatestRaised(outCount, outer, outerPower) <= TRUSTED_REACH && size <= 1e30)) return 0
  const unscale = reinterpret<f64>((<i64>(1023 - SCALE)) << 52)
  rescale(count, inputOf(scratch, recipe), x, 1 / size, inner, innerPower, -shift, true)
  rescale(outCount, word(job, 1), plainSums(scratch, recipe), unscale, outer, outerPower, logFactor, false)
  return 1
}

/**
 * Jobs [begin, end). Each is 48 bytes: the addresses of its recipe, out, x, and for a signed product of inner and outer;
 * from byte 24, the powers of those two; then room for its least plain sum.
 */
export function smallGrids(begin: usize, end: usize, scratch: usize, jobs: usize): void {
  for (let job = jobs + 48 * begin; job < jobs + 48 * end; job += 48) {
    const least = word(job, 3) ? signedGrid(scratch, job) : smallGrid(scratch, word(job, 0), word(job, 1), word(job, 2))
    pad(word(job, 1), word(word(job, 0), 4), -Infinity)
    store<f64>(job, least, 40)
  }
}
