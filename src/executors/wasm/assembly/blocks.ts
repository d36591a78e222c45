// The terms of one row of K between two sets of points. The sources lie in blocks of neighbours, and a row skips each block
// whose box is too far for even its greatest input to matter. Rounding is monotone, so that bound holds to the last bit.
//
// `sources` holds each block's coordinates, axis after axis. `boxes` holds, for each two blocks and each axis, both least
// coordinates and then both greatest. For power 2 the points come divided by √ε; other powers multiply by `inverseEpsilon`.
import { greatestTerm } from './rows'
import { addProduct, at, exp, expScale, log, logScale, logZero, maxOfLanes } from './simd'

/** As in ../blocks.ts. */
export const BLOCK: usize = 16

/** The places in `pairs`, a list of float64s. The count of blocks is a multiple of 8. */
const enum Pairs {
  Targets,
  Sources,
  Boxes,
  Tops,
  Blocks,
  Dimension,
  Power,
  InverseEpsilon,
}

/** @inline */
function wholeAt(list: usize, place: usize): usize {
  return <usize>load<f64>(at(list, place))
}

/** @inline */
export function sourceCount(pairs: usize): usize {
  return wholeAt(pairs, Pairs.Blocks) * BLOCK
}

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

/** Where `keepBlocks` leaves its costs, their inputs and their blocks' numbers. The greatest term is at `scratch`. */
/** @inline */
export function keptCosts(scratch: usize): usize {
  return at(scratch, 2)
}

/** @inline */
export function keptInputs(scratch: usize, pairs: usize): usize {
  return at(keptCosts(scratch), sourceCount(pairs))
}

/** @inline */
export function keptNumbers(scratch: usize, pairs: usize): usize {
  return at(keptCosts(scratch), 2 * sourceCount(pairs))
}

/** Keeps every block of a row that has a term within `cutoff` of the greatest, and says how many it kept. */
export function keepBlocks(scratch: usize, x: usize, pairs: usize, row: usize, cutoff: f64): usize {
  const sources = wholeAt(pairs, Pairs.Sources),
    tops = wholeAt(pairs, Pairs.Tops),
    blocks = wholeAt(pairs, Pairs.Blocks),
    dimension = wholeAt(pairs, Pairs.Dimension),
    power = load<f64>(at(pairs, Pairs.Power)),
    inverseEpsilon = load<f64>(at(pairs, Pairs.InverseEpsilon))
  const point = at(wholeAt(pairs, Pairs.Targets), row * dimension),
    inputs = keptInputs(scratch, pairs),
    numbers = keptNumbers(scratch, pairs),
    reaches = at(numbers, blocks)
  costsToBoxes(reaches, point, wholeAt(pairs, Pairs.Boxes), blocks, dimension)
  if (power !== 2) raise(reaches, blocks, power, inverseEpsilon)
  // The most promising block goes first, so that the greatest term so far is soon near the greatest of all.
  const promise = greatestTerm(tops, reaches, blocks)
  let block: usize = 0
  while (load<f64>(at(tops, block)) - load<f64>(at(reaches, block)) < promise) block++
  let top = -Infinity,
    kept: usize = 0
  for (let step: usize = 0; step < blocks; step++, block = block + 1 < blocks ? block + 1 : 0) {
    const bound = load<f64>(at(tops, block)) - load<f64>(at(reaches, block))
    if (bound < top - cutoff || bound === -Infinity) continue
    const costs = at(keptCosts(scratch), kept * BLOCK),
      entries = at(x, block * BLOCK)
    costsToBlock(costs, point, at(sources, block * BLOCK * dimension), dimension)
    if (power !== 2) raise(costs, BLOCK, power, inverseEpsilon)
    const greatest = greatestTerm(entries, costs, BLOCK)
    if (greatest < top - cutoff) continue
    if (greatest > top) top = greatest
    for (let j: usize = 0; j < BLOCK; j += 2) v128.store(at(inputs, kept * BLOCK + j), v128.load(at(entries, j)))
    store<u32>(numbers + 4 * kept++, <u32>block)
  }
  store<f64>(scratch, top)
  return kept
}
