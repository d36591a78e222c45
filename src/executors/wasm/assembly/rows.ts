// Kernels with no structure, one row at a time. A row's costs are in units of ε, and `count` is a multiple of 8.
import { exponentiate, greatest } from './elementwise'
import { addProduct, at, exp, expScale, logZero, maxOfLanes, SCALE, scalarLog, sumOfLanes } from './simd'
import { NEGLIGIBLE } from './stable-pass'

/** @inline */
function terms(x: usize, costs: usize, j: usize): v128 {
  return f64x2.sub(v128.load(at(x, j)), v128.load(at(costs, j)))
}

/** @inline */
export function greatestTerm(x: usize, costs: usize, count: usize): f64 {
  let even = logZero(),
    odd = even
  for (let j: usize = 0; j < count; j += 8) {
    even = f64x2.pmax(even, f64x2.pmax(terms(x, costs, j), terms(x, costs, j + 2)))
    odd = f64x2.pmax(odd, f64x2.pmax(terms(x, costs, j + 4), terms(x, costs, j + 6)))
  }
  return maxOfLanes(f64x2.pmax(even, odd))
}

/** log Σ e^(x − cost) */
function logSumExp(x: usize, costs: usize, count: usize): f64 {
  return logSumExpUnder(greatestTerm(x, costs, count), x, costs, count, 0)
}

/** The same plus `logWeight`, given the greatest term. */
export function logSumExpUnder(top: f64, x: usize, costs: usize, count: usize, logWeight: f64): f64 {
  const tops = f64x2.splat(top),
    cutoff = f64x2.splat(-NEGLIGIBLE),
    scale = expScale(0)
  let total = f64x2.splat(0)
  for (let j: usize = 0; j < count; j += 8) {
    const t0 = f64x2.sub(terms(x, costs, j), tops),
      t1 = f64x2.sub(terms(x, costs, j + 2), tops)
    const t2 = f64x2.sub(terms(x, costs, j + 4), tops),
      t3 = f64x2.sub(terms(x, costs, j + 6), tops)
    if (!v128.any_true(f64x2.gt(f64x2.pmax(f64x2.pmax(t0, t1), f64x2.pmax(t2, t3)), cutoff))) continue
    total = f64x2.add(
      total,
      f64x2.add(f64x2.add(exp(t0, scale), exp(t1, scale)), f64x2.add(exp(t2, scale), exp(t3, scale))),
    )
  }
  return top + (scalarLog(sumOfLanes(total), 0) + logWeight)
}

/** Σ cost · e^(logFactor + x − cost), whose exponentials are masses of a plan. */
export function costOfRow(x: usize, costs: usize, count: usize, logFactor: f64): f64 {
  const factors = f64x2.splat(logFactor),
    scale = expScale(0)
  let total = f64x2.splat(0)
  for (let j: usize = 0; j < count; j += 2) {
    total = addProduct(total, v128.load(at(costs, j)), exp(f64x2.add(terms(x, costs, j), factors), scale))
  }
  return sumOfLanes(total)
}

/** @inline */
function plainSum(entries: usize, values: usize, count: usize): f64 {
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0
  for (const end = at(values, count); values < end; values += 64, entries += 64) {
    s0 = addProduct(s0, v128.load(entries), v128.load(values))
    s1 = addProduct(s1, v128.load(entries, 16), v128.load(values, 16))
    s2 = addProduct(s2, v128.load(entries, 32), v128.load(values, 32))
    s3 = addProduct(s3, v128.load(entries, 48), v128.load(values, 48))
  }
  return sumOfLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)))
}

/** @inline */
function rowNumber(cells: usize, i: usize): usize {
  return cells ? <usize>load<u32>(cells + (i << 2)) : i
}

/** @inline */
function rowSum(
  row: usize,
  x: usize,
  plain: usize,
  shift: f64,
  trusted: f64,
  costs: usize,
  entries: usize,
  leastCosts: usize,
  count: usize,
): f64 {
  const total = plainSum(at(entries, row * count), plain, count)
  if (total < trusted) return logSumExp(x, at(costs, row * count), count)
  return scalarLog(total, 2 * SCALE) + (shift - load<f64>(at(leastCosts, row)))
}

/**
 * Rows [begin, end) of K x from stored costs. `entries` holds each row's kernel relative to its least cost, and `plain`
 * holds x relative to `shift`. A row whose plain sum is below `trusted` is summed again on logarithms.
 */
export function tableRows(
  begin: usize,
  end: usize,
  _scratch: usize,
  out: usize,
  x: usize,
  plain: usize,
  shift: f64,
  trusted: f64,
  costs: usize,
  entries: usize,
  leastCosts: usize,
  cells: usize,
  count: usize,
): void {
  for (let i = begin; i < end; i++)
    store<f64>(at(out, i), rowSum(rowNumber(cells, i), x, plain, shift, trusted, costs, entries, leastCosts, count))
}

/** The same along the fastest axis of a grid, for lines [begin, end) of `inputs` entries. That axis becomes the slowest. */
export function tableLines(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  trusted: f64,
  costs: usize,
  entries: usize,
  leastCosts: usize,
  lines: usize,
  inputs: usize,
  outputs: usize,
): void {
  const count = (inputs + 7) & ~7,
    logs = scratch,
    plain = at(scratch, count)
  for (let line = begin; line < end; line++) {
    for (let j: usize = 0; j < count; j++)
      store<f64>(at(logs, j), j < inputs ? load<f64>(at(x, line * inputs + j)) : -Infinity)
    const shift = greatest(0, count, 0, logs)
    exponentiate(0, count, 0, plain, logs, shift, SCALE)
    for (let i: usize = 0; i < outputs; i++) {
      const sum = shift > -Infinity ? rowSum(i, logs, plain, shift, trusted, costs, entries, leastCosts, count) : shift
      store<f64>(at(out, i * lines + line), sum)
    }
  }
}

/** The transport cost of rows [begin, end), in units of ε. */
export function tableCost(
  begin: usize,
  end: usize,
  _scratch: usize,
  a: usize,
  b: usize,
  costs: usize,
  cells: usize,
  count: usize,
): f64 {
  let total: f64 = 0
  for (let i = begin; i < end; i++)
    total += costOfRow(b, at(costs, rowNumber(cells, i) * count), count, load<f64>(at(a, i)))
  return total
}
