// A guess at how long a solve will take, good to a factor of a few, so that nobody waits an hour unawares.
import { coarserSides } from '../../geometry/coarser.js'
import type { Cost } from '../../geometry/cost.js'
import type { Measure } from '../../measures/measure.js'
import { occupiedCount } from '../../measures/occupied.js'
import { dimensionOf, type Positioned } from '../../measures/positions.js'
import { shapeOf, sizeOf } from '../../measures/support.js'
import { sum } from '../../measures/vectors.js'
import { longestSpan } from '../settings.js'
import { complain, type Terminal } from '../terminal.js'
import { inWords } from './clock.js'

/** A forecast above this many seconds gives a warning. Less would also warn of runs that are only a little slow. */
const LONG_RUN_SECONDS = 180
/** In units of √ε. Plain values underflow across more, and a cloud is then summed pair by pair. */
const LONGEST_LATTICE = 30
/** The share of the time that is left where a coarser grid takes most of the sweeps. */
const COARSE_SHARE = 0.2

export interface Work {
  readonly measures: readonly Measure<Positioned>[]
  readonly cost: Cost
  readonly epsilon?: number
  /** `free` for a free support. */
  readonly method: string
  readonly executor: string
  /** How many such solves there are. */
  readonly times?: number
  /** Whether the command has `--size`. */
  readonly canResize?: boolean
}

/** The seconds of one product with K on two cores, and what would cut them most. */
function productOf({ measures, cost, epsilon = 1, canResize }: Work): [seconds: number, advice: string] {
  const [{ support }] = measures
  const cells = Math.max(...measures.map((input) => sizeOf(input.support)))
  const fewer = support.kind === 'cloud' ? 'take fewer points' : `use fewer cells${canResize ? ', with --size' : ''}`
  if ('matrix' in cost) return [5e-10 * cells ** 2, fewer]
  const isGrid = support.kind === 'grid'
  if (cost.power !== 2) return [3e-9 * cells ** 2, isGrid ? `leave --power out, or ${fewer}` : fewer]
  const dimension = dimensionOf(support)
  if (dimension === 1) return [1e-7 * cells, fewer]
  if (isGrid) return [1e-9 * cells * (15 + 0.03 * sum(shapeOf(support))), `${fewer}, or raise --epsilon`]
  const byPairs = 1e-9 * cells ** 2 * (0.5 + dimension / 20)
  const hasLattice = dimension <= 3 && longestSpan(measures) < LONGEST_LATTICE * Math.sqrt(epsilon)
  return [hasLattice ? Math.min(byPairs, 1e-6 * cells) : byPairs, fewer]
}

function forecastOf(work: Work): [seconds: number, advice: string] {
  const { measures, cost, epsilon = 1, method, executor } = work
  const occupied = sum(measures.map(({ masses }) => occupiedCount(masses)))
  const [{ support }] = measures
  if (method === 'exact' && dimensionOf(support) === 1 && 'power' in cost && cost.power >= 1) return [0, '']
  if (method === 'exact') return [3 * (occupied / 2000) ** 2, 'leave --method exact out, or use fewer cells with mass']
  if (method === 'free')
    return [1e-5 * occupied ** 2 * Math.sqrt(dimensionOf(support)), 'take fewer points, or raise --epsilon']
  const [product, advice] = productOf(work)
  const ratio = 'matrix' in cost ? 500 : longestSpan(measures) ** cost.power / epsilon
  const hasCoarser =
    'power' in cost && coarserSides({ kind: 'pairwise', epsilon, rows: support, columns: support, power: cost.power })
  const seconds =
    (hasCoarser ? COARSE_SHARE : 1) * product * (2 * measures.length + 4) * (10 + Math.sqrt(Math.min(ratio, 3e4)))
  if (executor === 'reference' && seconds < LONG_RUN_SECONDS) return [100 * seconds, 'leave --executor reference out']
  return method === 'sharp' ? [30 * seconds, `leave --method sharp out, or ${advice}`] : [seconds, advice]
}

export function warnIfLong(terminal: Terminal, work: Work): void {
  const [each, advice] = forecastOf(work)
  const seconds = each * (work.times ?? 1)
  if (seconds > LONG_RUN_SECONDS)
    complain(terminal, `this may take some ${inWords(Number(seconds.toPrecision(1)))}; to be quicker, ${advice}`)
}
