// The lattices of factors.ts round two sets of points, and what a product by way of them costs.
import { extremes, productOf, sum } from '../../measures/vectors.js'
import { factorsOf, SHARPNESSES, windowOf, type Factors, type Span } from './factors.js'
import { measureRoute } from './routes.js'

/** Fewer points leave no room in the stated rounding. */
const FEWEST_POINTS = 4096
/** 64 MiB for one field. A larger lattice is ruled out for its memory, even where it would be the fastest method. */
const MOST_CELLS = 2 ** 23
/** A bin is at least this many cells wide. Wider bins have more points that share a window, but widen that window. */
const LEAST_BIN = 3

/** One axis of the lattice round one set of points. */
export interface LatticeAxis {
  readonly corner: number
  readonly length: number
  /** The cells that are summed for a point, and how many first cells share one such window. */
  readonly window: number
  readonly bin: number
  /** The first cell that a point at x needs. */
  firstCell(x: number): number
}

export interface Lattices {
  readonly factors: Factors
  /** Round the rows, and round the columns. */
  readonly axes: readonly (readonly LatticeAxis[])[]
  /** The multiply-adds of a product. */
  readonly work: number
}

function latticesWith(factors: Factors, spans: readonly Span[][], counts: readonly number[]): Lattices {
  const { step } = factors
  function axisOf([low, high]: Span, other: Span, isBinned: boolean): LatticeAxis {
    const cellOf = (x: number) => Math.ceil(windowOf(factors, [x, x], other)[0] / step)
    const [least, greatest] = windowOf(factors, [0, 0], other)
    const needed = Math.floor((greatest - least) / step) + 1
    const window = isBinned ? 4 * Math.ceil((needed + LEAST_BIN - 1) / 4) : needed
    const [bin, first] = [window - needed + 1, cellOf(low)]
    // One spare cell, as rounding may put a point's first cell past that of a greater one. Even, for the vector loops.
    const length = 2 * Math.ceil((cellOf(high) - first + 1 + window) / 2)
    return { corner: first * step, length, window, bin, firstCell: (x) => Math.max(cellOf(x) - first, 0) }
  }
  const axes = spans.map((own, side) => own.map((span, a) => axisOf(span, spans[1 - side][a], a >= own.length - 2)))
  const [from, to] = axes.map((own) => own.map(({ length }) => length))
  const between = measureRoute(
    from.map((length, a) => ({ inputs: length, outputs: to[a], terms: length * to[a] })),
    productOf(from),
  )
  const windows = axes.map((own, side) => counts[side] * productOf(own.map(({ window }) => window)))
  return {
    factors,
    axes,
    work: between.largest > MOST_CELLS ? Infinity : between.work + sum(windows),
  }
}

/** The cheapest lattices for rows and columns in two or three dimensions, each given as coordinates axis by axis. */
export function latticesFor(sides: readonly (readonly Float64Array[])[]): Lattices | undefined {
  const [counts, dimension] = [sides.map(([xs]) => xs.length), sides[0].length]
  if (dimension < 2 || dimension > 3 || sum(counts) < FEWEST_POINTS) return undefined
  // A product's stated rounding has room for half a unit a point. The sums here are short, so half of that is free.
  const logError = Math.log((6 * dimension) / ((sum(counts) * 2 ** -53) / 4))
  const spans = sides.map((axes) => axes.map(extremes))
  const all = SHARPNESSES.map((sharpness) => latticesWith(factorsOf(sharpness, logError), spans, counts))
  const best = all.reduce((x, y) => (y.work < x.work ? y : x))
  return best.work < Infinity ? best : undefined
}
