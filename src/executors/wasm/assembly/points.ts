// Rows [begin, end) of K between two sets of points. x lies block by block, and `pairs` is as in blocks.ts.
import { BLOCK, keepBlocks, keptCosts, keptInputs, keptNumbers, sourceCount } from './blocks'
import { costOfRow, logSumExpUnder } from './rows'
import { addProduct, at, exp, expScale, logZero, SCALE, scalarLog, sumOfLanes } from './simd'
import { NEGLIGIBLE } from './stable-pass'

/** The `kept` terms over the greatest of them, times 2^power. */
function writeShares(shares: usize, scratch: usize, pairs: usize, kept: usize, cutoff: f64, power: i32): void {
  const top = v128.load64_splat(scratch),
    scale = expScale(power),
    inputs = keptInputs(scratch, pairs)
  for (let j: usize = 0; j < kept * BLOCK; j += 4) {
    const costs = at(keptCosts(scratch), j)
    const even = f64x2.sub(f64x2.sub(v128.load(at(inputs, j)), v128.load(costs)), top),
      odd = f64x2.sub(f64x2.sub(v128.load(at(inputs, j), 16), v128.load(costs, 16)), top)
    const counts = v128.any_true(f64x2.gt(f64x2.pmax(even, odd), f64x2.splat(-cutoff)))
    v128.store(at(shares, j), counts ? exp(even, scale) : f64x2.splat(0))
    v128.store(at(shares, j), counts ? exp(odd, scale) : f64x2.splat(0), 16)
  }
}

/** Σ shares · the entries of `vector` in the `kept` blocks that have these `numbers`. */
function sumOverBlocks(shares: usize, vector: usize, numbers: usize, kept: usize): f64 {
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0
  for (let k: usize = 0; k < kept; k++) {
    const first = at(vector, BLOCK * <usize>load<u32>(numbers + 4 * k))
    for (let entries = first; entries < at(first, BLOCK); entries += 64, shares += 64) {
      s0 = addProduct(s0, v128.load(shares), v128.load(entries))
      s1 = addProduct(s1, v128.load(shares, 16), v128.load(entries, 16))
      s2 = addProduct(s2, v128.load(shares, 32), v128.load(entries, 32))
      s3 = addProduct(s3, v128.load(shares, 48), v128.load(entries, 48))
    }
  }
  return sumOfLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)))
}

export function pointRows(begin: usize, end: usize, scratch: usize, out: usize, x: usize, pairs: usize): void {
  for (let i = begin; i < end; i++) {
    const count = BLOCK * keepBlocks(scratch, x, pairs, i, NEGLIGIBLE)
    store<f64>(at(out, i), logSumExpUnder(load<f64>(scratch), keptInputs(scratch, pairs), keptCosts(scratch), count, 0))
  }
}

/** The rows' transport cost, in units of ε. It skips nothing: it may owe everything to a term that no sum feels. */
export function pointCost(begin: usize, end: usize, scratch: usize, a: usize, b: usize, pairs: usize): f64 {
  let total: f64 = 0
  for (let i = begin; i < end; i++) {
    const count = BLOCK * keepBlocks(scratch, b, pairs, i, Infinity)
    total += costOfRow(keptInputs(scratch, pairs), keptCosts(scratch), count, load<f64>(at(a, i)))
  }
  return total
}

/** That many signed `vectors` follow x. Each row gets its greatest term, and then each vector's sum under its shares. */
export function pointSums(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  pairs: usize,
  vectors: usize,
): void {
  for (let i = begin; i < end; i++) {
    const kept = keepBlocks(scratch, x, pairs, i, NEGLIGIBLE),
      row = at(out, i * (vectors + 1))
    writeShares(keptCosts(scratch), scratch, pairs, kept, NEGLIGIBLE, 0)
    store<f64>(row, load<f64>(scratch))
    for (let v: usize = 1; v <= vectors; v++) {
      const vector = at(x, v * sourceCount(pairs))
      store<f64>(at(row, v), sumOverBlocks(keptCosts(scratch), vector, keptNumbers(scratch, pairs), kept))
    }
  }
}

/** A row of a table has its greatest term and its count of blocks, then room for `capacity` blocks' numbers and shares. */
/** @inline */
function rowOf(table: usize, i: usize, capacity: usize): usize {
  return at(table, i * (2 + capacity * (1 + BLOCK)))
}

/** Tabulates the terms down to `margin` under the negligible ones. Returns 1 if a row has too many for that. */
export function absorb(
  begin: usize,
  end: usize,
  scratch: usize,
  table: usize,
  x: usize,
  pairs: usize,
  capacity: usize,
  margin: f64,
): f64 {
  for (let i = begin; i < end; i++) {
    const kept = keepBlocks(scratch, x, pairs, i, NEGLIGIBLE + margin),
      row = rowOf(table, i, capacity)
    if (kept > capacity) return 1
    store<f64>(row, load<f64>(scratch))
    store<u32>(row, <u32>kept, 8)
    for (let k: usize = 0; k < kept; k++) store<u32>(row + 4 * k, load<u32>(keptNumbers(scratch, pairs) + 4 * k), 16)
    writeShares(at(row, 2 + capacity), scratch, pairs, kept, NEGLIGIBLE + margin, SCALE)
  }
  return 0
}

/** K x from a table, with `ratios` the plain values of x over the absorbed one, less `shift`. Returns the least log sum. */
export function absorbedRows(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  table: usize,
  capacity: usize,
  ratios: usize,
  shift: f64,
): f64 {
  let least = Infinity
  for (let i = begin; i < end; i++) {
    const row = rowOf(table, i, capacity)
    const logSum = scalarLog(
      sumOverBlocks(at(row, 2 + capacity), ratios, at(row, 2), <usize>load<u32>(row, 8)),
      2 * SCALE,
    )
    store<f64>(at(out, i), load<f64>(row) + (logSum + shift))
    least = min(least, logSum)
  }
  return least
}

/** out = x − absorbed, for entries [begin, end): log 0 where x is, and otherwise +∞ where the absorbed one is. */
export function logRatios(begin: usize, end: usize, _scratch: usize, out: usize, x: usize, absorbed: usize): void {
  for (let i = begin; i < end; i += 2) {
    const logs = v128.load(at(x, i))
    v128.store(at(out, i), v128.bitselect(f64x2.sub(logs, v128.load(at(absorbed, i))), logs, f64x2.gt(logs, logZero())))
  }
}
