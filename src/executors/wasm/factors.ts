// A Gaussian is the convolution of narrower ones. In units of √ε, and with 2/γ + 1/μ = 1:
//   exp(−(x − y)²) = √(γ² + 2γμ)/π ∬ exp(−γ(x − z)²) exp(−μ(z − z′)²) exp(−γ(z′ − y)²) dz dz′.
// The integrand is the same bump for every pair, with z near x + (y − x)/γ. So sums over two lattices serve, of which a
// point needs only a window. With γ = 2 there is one lattice, of midpoints. Every term is positive, so each entry of K
// keeps a small relative error, however small it is.
import { tabulate } from '../../measures/vectors.js'

export type Span = readonly [least: number, greatest: number]

/** exp(logWeight − sharpness · distance²) */
export interface Gaussian {
  readonly sharpness: number
  readonly logWeight: number
}

export interface Factors {
  /** Between the points and their lattice. */
  readonly outer: Gaussian
  /** Between the two lattices, if there are two. */
  readonly middle?: Gaussian
  readonly step: number
  /** How far from its centre the bump counts. */
  readonly reach: number
}

/**
 * The values of γ to choose from, for each of which μ is a float too. A larger γ needs a finer lattice, but its window
 * has to allow less for how far mass moves.
 */
export const SHARPNESSES = [4, 6, 10, 18, 34]
/** The step is a multiple of this, so that no position on a lattice is rounded. */
const GRAIN = 2 ** -8
/** 6 e⁻³⁹ is under one rounding. */
const NO_ERROR = 39

/**
 * Along one axis an entry of K is off by less than 6 e^−logError of itself: by Poisson's formula each of the two sums is
 * off by 2 of those, and each of the two windows cuts off less than 1.
 */
export function factorsOf(sharpness: number, logError = NO_ERROR): Factors {
  const narrowness = sharpness ** 2 / (sharpness - 1)
  const step = GRAIN * Math.floor(Math.PI / Math.sqrt(narrowness * logError) / GRAIN)
  const reach = Math.sqrt(logError / narrowness)
  if (sharpness === 2)
    return { outer: { sharpness, logWeight: Math.log((2 * step) / Math.sqrt(Math.PI)) / 2 }, step, reach }
  const between = sharpness / (sharpness - 2)
  const logWeight = Math.log((step ** 2 * Math.sqrt(sharpness ** 2 + 2 * sharpness * between)) / Math.PI)
  return { outer: { sharpness, logWeight: 0 }, middle: { sharpness: between, logWeight }, step, reach }
}

export const MIDPOINTS = factorsOf(2)

export const spanOf = (increasing: Float64Array): Span => [increasing[0], increasing[increasing.length - 1]]

/** The part of their lattice that points in `own` need, for pairs with any point in `other`. */
export const windowOf = ({ outer: { sharpness }, reach }: Factors, own: Span, other: Span): Span => [
  own[0] + (other[0] - own[0]) / sharpness - reach,
  own[1] + (other[1] - own[1]) / sharpness + reach,
]

/** The points whose windows hold z. */
export const pointsNeeding = ({ outer: { sharpness }, reach }: Factors, z: number, other: Span): Span => [
  (z - other[1] / sharpness - reach) / (1 - 1 / sharpness),
  (z - other[0] / sharpness + reach) / (1 - 1 / sharpness),
]

/** The lattice's points in a window. */
export const countIn = ({ step }: Factors, [least, greatest]: Span): number => Math.floor((greatest - least) / step) + 2

export const latticeIn = (factors: Factors, window: Span): Float64Array =>
  tabulate(countIn(factors, window), (i) => (Math.floor(window[0] / factors.step) + i) * factors.step)
