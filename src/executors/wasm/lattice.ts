// K between two sets of points, by way of a lattice round each. In units of √ε, and with 2/γ + 1/μ = 1:
//   exp(−(x − y)²) = √(γ² + 2γμ)/π ∬ exp(−γ(x − z)²) exp(−μ(z − z′)²) exp(−γ(z′ − y)²) dz dz′.
// The integrand is the same bump for every pair, with z near x + (y − x)/γ. So a point needs only a small window of its
// lattice, and the middle factor goes axis by axis. Every term is positive, and each entry of K keeps a small relative
// error, however small it is.
import { extremes, productOf, sum } from '../../measures/vectors.js'
import { measureRoute } from './routes.js'

/** For these γ, μ is a float too. */
const SHARPNESSES = [4, 6, 10, 18, 34]
/** The step is a multiple of this, so that every position on a lattice is a float. */
const GRAIN = 2 ** -8
/** Fewer points leave no room in the stated rounding. */
const FEWEST_POINTS = 4096
const MOST_CELLS = 2 ** 23
/** A bin is at least this many cells wide. */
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
  readonly step: number
  /** γ */
  readonly sharpness: number
  /** Of the middle factor along one axis. */
  logEntry(squaredDistance: number): number
  /** Round the rows, and round the columns. */
  readonly axes: readonly (readonly LatticeAxis[])[]
  /** The multiply-adds of a product. */
  readonly work: number
}

type Span = readonly [number, number]

function latticesWith(sharpness: number, logError: number, spans: readonly Span[][], counts: readonly number[]) {
  const middle = sharpness / (sharpness - 2)
  // The bump falls as exp(−narrowness z²). By Poisson's formula a sum over it is off by 2 exp(−π² / narrowness step²).
  const narrowness = sharpness ** 2 / (sharpness - 1)
  const step = GRAIN * Math.floor(Math.PI / Math.sqrt(narrowness * logError) / GRAIN)
  const reach = Math.sqrt(logError / narrowness)

  function axisOf([low, high]: Span, [otherLow, otherHigh]: Span, isBinned: boolean): LatticeAxis {
    const cellOf = (x: number) => Math.ceil((x + (otherLow - x) / sharpness - reach) / step)
    const needed = Math.floor(((otherHigh - otherLow) / sharpness + 2 * reach) / step) + 1
    const window = isBinned ? 4 * Math.ceil((needed + LEAST_BIN - 1) / 4) : needed
    const [bin, first] = [window - needed + 1, cellOf(low)]
    // One spare cell, as rounding may put a point's first cell past that of a greater one. Even, for the vector loops.
    const length = 2 * Math.ceil((cellOf(high) - first + 1 + window) / 2)
    return { corner: first * step, length, window, bin, firstCell: (x) => Math.max(cellOf(x) - first, 0) }
  }
  const axes = spans.map((own, side) => own.map((span, a) => axisOf(span, spans[1 - side][a], a >= own.length - 2)))
  const [from, to] = axes.map((own) => own.map(({ length }) => length))
  const between = measureRoute(
    from.map((length, a) => [length, to[a]]),
    productOf(from),
  )
  const windows = axes.map((own, side) => counts[side] * productOf(own.map(({ window }) => window)))
  const logWeight = Math.log((step ** 2 * Math.sqrt(sharpness ** 2 + 2 * sharpness * middle)) / Math.PI)
  return {
    step,
    sharpness,
    logEntry: (squaredDistance: number) => logWeight - middle * squaredDistance,
    axes,
    work: between.largest > MOST_CELLS ? Infinity : between.work + sum(windows),
  }
}

/** The cheapest lattices for rows and columns in two or three dimensions, each given as coordinates axis by axis. */
export function latticesFor(sides: readonly (readonly Float64Array[])[]): Lattices | undefined {
  const [counts, dimension] = [sides.map(([xs]) => xs.length), sides[0].length]
  if (dimension < 2 || dimension > 3 || sum(counts) < FEWEST_POINTS) return undefined
  // A product's stated rounding has room for half a unit a point. The sums here are short, so half of that is free. An
  // axis has two sums, each off by 2 e^−logError, and two windows, each of which cuts off less than e^−logError.
  const logError = Math.log((6 * dimension) / ((sum(counts) * 2 ** -53) / 4))
  const spans = sides.map((axes) => axes.map(extremes))
  const all = SHARPNESSES.map((sharpness) => latticesWith(sharpness, logError, spans, counts))
  const best = all.reduce((x, y) => (y.work < x.work ? y : x))
  return best.work < Infinity ? best : undefined
}
