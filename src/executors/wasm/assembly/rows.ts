// Kernels with no structure, one row at a time. A row's costs are in units of ε, and `count` is a multiple of 8.
import { addProduct, at, exp, expScale, log, logScale, logZero, maxOfLanes, SCALE, scalarLog, sumOfLanes } from './simd'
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
  return logSumExpUnder(greatestTerm(x, costs, count), x, costs, count)
}

/** The same, given the greatest term. */
export function logSumExpUnder(top: f64, x: usize, costs: usize, count: usize): f64 {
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
  return top + scalarLog(sumOfLanes(total), 0)
}

/** Σ cost · e^(logFactor + x − cost), whose exponentials are masses of a plan. */
function costOfRow(x: usize, costs: usize, count: usize, logFactor: f64): f64 {
  const factors = f64x2.splat(logFactor),
    scale = expScale(0)
  let total = f64x2.splat(0)
  for (let j: usize = 0; j < count; j += 2) {
    total = addProduct(total, v128.load(at(costs, j)), exp(f64x2.add(terms(x, costs, j), factors), scale))
  }
  return sumOfLanes(total)
}

/** Costs from one point to the `count` sources, whose coordinates lie axis after axis. */
export function costsFromPoint(costs: usize, point: usize, sources: usize, count: usize, dimension: usize): void {
  for (let j: usize = 0; j < count; j += 8) {
    let c0 = f64x2.splat(0),
      c1 = c0,
      c2 = c0,
      c3 = c0
    for (let axis: usize = 0, source = at(sources, j); axis < dimension; axis++, source = at(source, count)) {
      const position = v128.load64_splat(at(point, axis))
      const g0 = f64x2.sub(v128.load(source), position),
        g1 = f64x2.sub(v128.load(source, 16), position)
      const g2 = f64x2.sub(v128.load(source, 32), position),
        g3 = f64x2.sub(v128.load(source, 48), position)
      c0 = addProduct(c0, g0, g0)
      c1 = addProduct(c1, g1, g1)
      c2 = addProduct(c2, g2, g2)
      c3 = addProduct(c3, g3, g3)
    }
    v128.store(at(costs, j), c0)
    v128.store(at(costs, j), c1, 16)
    v128.store(at(costs, j), c2, 32)
    v128.store(at(costs, j), c3, 48)
  }
}

/** costs = factor · costs^(power / 2) */
function raise(costs: usize, count: usize, power: f64, factor: f64): void {
  const exponent = f64x2.splat(power / 2),
    factors = f64x2.splat(factor),
    unscaledExp = expScale(0),
    unscaledLog = logScale(0)
  for (let j: usize = 0; j < count; j += 2) {
    const squared = v128.load(at(costs, j))
    const raised = power === 1 ? f64x2.sqrt(squared) : exp(f64x2.mul(exponent, log(squared, unscaledLog)), unscaledExp)
    v128.store(at(costs, j), f64x2.mul(raised, factors))
  }
}

/**
 * Rows [begin, end) of K x between two sets of points. For power 2 the points come divided by √ε; other powers
 * multiply by `inverseEpsilon`. With `costly`, `out` is read as the rows' scalings and their transport cost is returned.
 */
export function pointRows(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  targets: usize,
  sources: usize,
  count: usize,
  dimension: usize,
  power: f64,
  inverseEpsilon: f64,
  costly: bool,
): f64 {
  let total: f64 = 0
  for (let i = begin; i < end; i++) {
    costsFromPoint(scratch, at(targets, i * dimension), sources, count, dimension)
    if (power !== 2) raise(scratch, count, power, inverseEpsilon)
    if (costly) total += costOfRow(x, scratch, count, load<f64>(at(out, i)))
    else store<f64>(at(out, i), logSumExp(x, scratch, count))
  }
  return total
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
  for (let i = begin; i < end; i++) {
    const row = rowNumber(cells, i)
    const total = plainSum(at(entries, row * count), plain, count)
    if (total < trusted) store<f64>(at(out, i), logSumExp(x, at(costs, row * count), count))
    else store<f64>(at(out, i), scalarLog(total, 2 * SCALE) + (shift - load<f64>(at(leastCosts, row))))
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
