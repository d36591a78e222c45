import { fromLogs } from '../../fields/algebra.js'
import type { Measure } from '../../measures/measure.js'
import type { Cloud } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import { accuracyOf, gapOf, withLowerBound } from '../barycenter/certificate.js'
import { done, download, downloadAll, loop, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { chosen, SPACING, staying } from './exchange.js'
import { startOf } from './first-points.js'
import {
  boundOn,
  FINAL_SHARE,
  finished,
  INNER_SWEEPS,
  rescaled,
  solvedOn,
  type Found,
  type On,
  type Weighed,
} from './on-points.js'
import { climb, probe, slid } from './search.js'
import { drawSeeds, regionOf } from './seeds.js'

/** The points of one round are solved for this much finer than the gap that the last round left. */
const INNER_SHARE = 0.1
/** The gap that the first points are taken to leave, unless they are known to be right. */
const FIRST_GAP = 0.1
/** Starts of the search for new points. More miss fewer local maxima, and each costs an ascent. */
const LEAST_SEEDS = 128
/** Seeds for each point, and steps from each seed. */
const [QUICK, THOROUGH] = [
  { seeds: 1.5, climbs: 3 },
  { seeds: 4, climbs: 12 },
]
/** A thorough search finds about this many times the gap of a quick one. */
const OVERLOOKED = 1.4
/** Rounds with no new least gap after which the search gives up. */
const PATIENCE = 25

export interface FreeProblem {
  readonly inputs: readonly Measure<Cloud>[]
  readonly weights: readonly number[]
  readonly epsilon: number
  readonly maxPoints: number
  readonly on: On
}

interface Round extends Weighed {
  readonly seed: number
  readonly gap: number
  readonly least: number
  /** Rounds since the least gap. */
  readonly idle: number
  /** A pass is believed only from a search with more seeds, and with tight marginals. */
  readonly isThorough: boolean
}

type Outcome = Found & { readonly isFull: boolean }

/**
 * Fully corrective Frank–Wolfe: solve for the masses on the points so far, search for places where a new point would
 * help, add those, drop the points that have emptied, let the others slide, and go round again.
 */
export function frankWolfe(run: Run, { inputs, weights, epsilon, maxPoints, on }: FreeProblem): Steps<Outcome> {
  const region = regionOf(inputs, weights, epsilon)
  const inputPoints = sumOver(inputs.length, (k) => inputs[k].masses.length)

  function* step(round: Round): Steps<Next<Round, Outcome>> {
    const { points, isThorough } = round
    const tolerance = Math.max(FINAL_SHARE * run.tolerance, INNER_SHARE * Math.min(round.gap, round.least, 1))
    const { setting, solution, masses } = yield* solvedOn(run, on, round, tolerance, !isThorough)
    // Tight marginals on few points pull the potentials away from those that would hold everywhere.
    const at = yield* rescaled(run, setting, solution.certificate.lower.witness ?? solution)
    const logD = Array.from(yield* download(run, at.d))

    const { seeds, climbs } = isThorough ? THOROUGH : QUICK
    const count = Math.max(
      LEAST_SEEDS,
      Math.ceil(seeds * points.length),
      isThorough ? 2 * Math.min(inputPoints, maxPoints) : 0,
    )
    const { starts, seed } = drawSeeds(region, count, points, yield* downloadAll(run, at.a), round.seed)
    const probes = yield* climb(run, setting, at, starts, region, climbs)
    const tried = { points: [...points, ...probes.map(({ position }) => position)], logD, a: at.a }
    const certificate = withLowerBound(solution.certificate, yield* boundOn(run, on, tried))
    const [gap, accuracy] = [gapOf(certificate) - certificate.roundOff, accuracyOf(certificate)]
    run.report(accuracy)
    const isDone = run.isDone(accuracy)
    const [least, idle] = gap < 0.9 * round.least ? [gap, 0] : [round.least, round.idle + 1]
    run.countSweep()

    const here = yield* probe(run, setting, at, points)
    const kept = staying(masses, logD, here, run.tolerance)
    const isFull = kept.length >= maxPoints
    if ((isDone && isThorough) || run.stopped || idle > PATIENCE || (isFull && !isDone && idle > 2))
      return done({
        ...(yield* finished(run, on, { points, masses, certificate }, solution, isDone && isThorough)),
        isFull,
      })

    const foreseen = (accuracy.reached - accuracy.roundOff) * (isThorough ? 1 : OVERLOOKED) + accuracy.roundOff
    const next = { points, logD, a: at.a, seed, gap, least, idle, isThorough: foreseen <= 1.3 * run.stopsAt(accuracy) }
    if (foreseen <= run.stopsAt(accuracy) || (isDone && isFull)) return next
    const [added, top] = [chosen(probes, region.width, maxPoints - kept.length), extremes(logD)[1]]
    return {
      ...next,
      points: [...kept.map((j) => slid(region, here[j])), ...added.map(({ position }) => position)],
      logD: [...kept.map((j) => logD[j]), ...added.map(({ logShortfall }) => Math.min(logShortfall, top) - 1)],
      a: gap > 1 ? undefined : at.a,
    }
  }

  function* first(): Steps<Round> {
    const { atoms, logA } = yield* startOf(
      run.detour(run.tolerance, INNER_SWEEPS),
      region,
      SPACING * region.width,
      Math.ceil(0.9 * maxPoints),
    )
    const [points, logD] = [atoms.map(({ position }) => position), atoms.map(({ mass }) => Math.log(mass) / 2)]
    const a = logA?.map((logs) => fromLogs(logs))
    return { points, logD, a, seed: 1, gap: a ? 0 : FIRST_GAP, least: Infinity, idle: 0, isThorough: a !== undefined }
  }
  return loop(run, first, step)
}
