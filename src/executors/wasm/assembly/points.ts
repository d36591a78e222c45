// K between two sets of points, a row at a time. The sources lie in blocks of neighbours, and a row skips each block
// whose box is too far for even its greatest input to matter. Rounding is monotone, so that bound holds to the last bit.
//
// `sources` holds each block's coordinates, axis after axis. `boxes` holds, for each two blocks and each axis, both least
// coordinates and then both greatest. For power 2 the points come divided by √ε; other powers multiply by `inverseEpsilon`.
import { costOfRow, greatestTerm, logSumExpUnder } from './rows'
import { addProduct, at, exp, expScale, log, logScale, logZero, maxOfLanes, sumOfLanes } from './simd'
import { NEGLIGIBLE } from './stable-pass'

/** As in blocks.ts. */
const BLOCK: usize = 16

/** @inline */
function costsToBlock(costs: usize, point: usize, block: usize, dimension: usize): void {
  for (let j: usize = 0; j < BLOCK; j += 8) {
    let c0 = f64x2.splat(0),
      c1 = c0,
      c2 = c0,
      c3 = c0
    for (let axis: usize = 0, source = at(block, j); axis < dimension; axis++, source = at(source, BLOCK)) {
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

/** The least squared distance to each box. */
function costsToBoxes(costs: usize, point: usize, boxes: usize, blocks: usize, dimension: usize): void {
  const zero = f64x2.splat(0)
  for (let block: usize = 0; block < blocks; block += 2) {
    let total = zero
    for (let axis: usize = 0; axis < dimension; axis++, boxes += 32) {
      const position = v128.load64_splat(at(point, axis))
      const outside = f64x2.pmax(f64x2.sub(v128.load(boxes), position), f64x2.sub(position, v128.load(boxes, 16)))
      const gap = f64x2.pmax(outside, zero)
      total = addProduct(total, gap, gap)
    }
    v128.store(at(costs, block), total)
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

/** For blocks [begin, end) of x: the greatest entry. */
export function blockTops(begin: usize, end: usize, _scratch: usize, tops: usize, x: usize): void {
  for (let block = begin; block < end; block++) {
    let top = logZero()
    for (let j = block * BLOCK; j < (block + 1) * BLOCK; j += 2) top = f64x2.pmax(top, v128.load(at(x, j)))
    store<f64>(at(tops, block), maxOfLanes(top))
  }
}

/** Σ shares · the entries of `vector` in the `kept` blocks that are listed at `list`. */
function sumOverBlocks(shares: usize, vector: usize, list: usize, kept: usize): f64 {
  let even = f64x2.splat(0),
    odd = even
  for (let k: usize = 0; k < kept; k++) {
    const entries = at(vector, BLOCK * <usize>load<u32>(at(list, k)))
    for (let j: usize = 0; j < BLOCK; j += 4, shares += 32) {
      even = addProduct(even, v128.load(shares), v128.load(at(entries, j)))
      odd = addProduct(odd, v128.load(shares, 16), v128.load(at(entries, j), 16))
    }
  }
  return sumOfLanes(f64x2.add(even, odd))
}

/**
 * Rows [begin, end) of K x, with `blocks` a multiple of 8. If `vectors` is −1, `out` is read as the rows' scalings and
 * their transport cost is returned. If it is positive, that many signed vectors follow x, and `out` gets for each row its
 * greatest term, and then each vector's sum under the terms over that.
 */
export function pointRows(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  x: usize,
  tops: usize,
  targets: usize,
  sources: usize,
  boxes: usize,
  blocks: usize,
  dimension: usize,
  power: f64,
  inverseEpsilon: f64,
  vectors: i32,
): f64 {
  const count = blocks * BLOCK
  const costs = scratch,
    inputs = at(costs, count),
    reaches = at(inputs, count),
    list = at(reaches, blocks)
  let total: f64 = 0
  for (let i = begin; i < end; i++) {
    const point = at(targets, i * dimension)
    costsToBoxes(reaches, point, boxes, blocks, dimension)
    if (power !== 2) raise(reaches, blocks, power, inverseEpsilon)
    // The most promising block goes first, so that the greatest term so far is soon near the greatest of all.
    const promise = greatestTerm(tops, reaches, blocks)
    let first: usize = 0
    while (load<f64>(at(tops, first)) - load<f64>(at(reaches, first)) < promise) first++
    let top = -Infinity,
      kept: usize = 0
    for (let step: usize = 0, block = first; step < blocks; step++, block = block + 1 < blocks ? block + 1 : 0) {
      const bound = load<f64>(at(tops, block)) - load<f64>(at(reaches, block))
      if (bound < top - NEGLIGIBLE || bound === -Infinity) continue
      const own = at(costs, kept * BLOCK),
        entries = at(x, block * BLOCK)
      costsToBlock(own, point, at(sources, block * BLOCK * dimension), dimension)
      if (power !== 2) raise(own, BLOCK, power, inverseEpsilon)
      const greatest = greatestTerm(entries, own, BLOCK)
      if (greatest < top - NEGLIGIBLE) continue
      // A transport cost skips nothing: it may owe everything to a term that the sum does not feel.
      if (vectors >= 0 && greatest > top) top = greatest
      for (let j: usize = 0; j < BLOCK; j += 2) v128.store(at(inputs, kept * BLOCK + j), v128.load(at(entries, j)))
      store<u32>(at(list, kept++), <u32>block)
    }
    if (vectors < 0) total += costOfRow(inputs, costs, kept * BLOCK, load<f64>(at(out, i)))
    else if (vectors === 0) store<f64>(at(out, i), logSumExpUnder(top, inputs, costs, kept * BLOCK, 0))
    else {
      const shift = f64x2.splat(top),
        scale = expScale(0),
        row = at(out, i * (vectors + 1))
      for (let j: usize = 0; j < kept * BLOCK; j += 2) {
        const term = f64x2.sub(v128.load(at(inputs, j)), v128.load(at(costs, j)))
        v128.store(at(costs, j), exp(f64x2.sub(term, shift), scale))
      }
      store<f64>(row, top)
      for (let v = 1; v <= vectors; v++) store<f64>(at(row, v), sumOverBlocks(costs, at(x, v * count), list, kept))
    }
  }
  return total
}
