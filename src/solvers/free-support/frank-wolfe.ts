import { fromLogs, scaled, type Fields } from '../../fields/algebra.js'
import type { Measure } from '../../measures/measure.js'
import type { Cloud } from '../../measures/support.js'
import { extremes, sumOver, tabulate } from '../../measures/vectors.js'
import { coolDown } from '../accelerations/epsilon-scaling.js'
import { accelerated } from '../barycenter/accelerated.js'
import { sweep } from '../barycenter/algorithm-1.js'
import { accuracyOf, gapOf, withLowerBound, type Certificate } from '../barycenter/certificate.js'
import { lowerBound, squareOf } from '../barycenter/lower-bound.js'
import type { Problem } from '../barycenter/problem.js'
import { candidateAt, holdingD, settingOf, startAtOnes, type Setting } from '../barycenter/setting.js'
import type { Guess, Solution } from '../barycenter/solution.js'
import { done, download, downloadMasses, loop, read, scoped, store, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { squaredDistance, type Position } from './points.js'
import { climb, probe, type Probe } from './search.js'
import { drawSeeds, regionOf } from './seeds.js'

/** The points of one round are solved for this much finer than the gap that the last round left. */
const INNER_SHARE = 0.1
/** The same for the tolerance. */
const FINAL_SHARE = 0.3
const INNER_SWEEPS = 5000
/** New points lie this far apart at least, in units of the seeds' width. */
const SPACING = 0.5
/** A new point's shortfall is at least this share of the greatest. */
const LEAST_SHORTFALL = 0.05
/** A point with more than this share of the mean mass always stays. */
const HEAVY = 0.1
/** Of the tolerance. Dropping a point leaves a shortfall as large as its d. */
const LIGHT = 0.25
/** A point whose own term is less than this share of K d there has neighbours that can stand in for it. */
const COVERED = 0.1
const LEAST_SEEDS = 128
/** Rounds with no new least gap after which the search gives up. */
const PATIENCE = 25

export interface FreeProblem {
  readonly inputs: readonly Measure<Cloud>[]
  readonly weights: readonly number[]
  readonly epsilon: number
  readonly maxPoints: number
  /** The problem with these points for its support. */
  on(points: readonly Position[]): Problem
}

export interface Found {
  readonly points: readonly Position[]
  readonly masses: Float64Array
  /** Among measures on the points that were searched. */
  readonly certificate: Certificate
  readonly isFull: boolean
}

interface Round {
  readonly points: readonly Position[]
  readonly logD: readonly number[]
  /** None if the plans are to start cold. */
  readonly a?: Fields
  readonly seed: number
  readonly gap: number
  readonly least: number
  /** Rounds since the least gap. */
  readonly idle: number
  /** A pass is believed only from a search with more seeds. */
  readonly isThorough: boolean
}

/** Scaled so that ⟨d, P⟩ = ⟨d, K d⟩ = 1, which changes no plan. */
function* rescaled(run: Run, setting: Setting, { a, pushed, d }: Solution): Steps<Guess> {
  const scalars = [squareOf(setting.K, d).logSquare, holdingD(setting, d).sweep(a, pushed).columnTerm]
  const [logSquare, logMass] = yield* read(run, scalars)
  return store(run, { a: a.map((each) => scaled(each, logSquare / 2 - logMass)), d: scaled(d, -logSquare / 2) })
}

/** The best probes, kept apart. While the gap is wide, shortfalls differ by many orders, and all are worth having. */
function chosen(probes: readonly Probe[], width: number, most: number): Probe[] {
  const ranked = probes.toSorted((x, y) => y.logShortfall - x.logShortfall)
  const least = Math.min(ranked[0].logShortfall, 0) + Math.log(LEAST_SHORTFALL)
  const taken: Probe[] = []
  for (const next of ranked) {
    if (!(next.logShortfall > least) || taken.length >= most) break
    if (taken.every(({ position }) => squaredDistance(position, next.position) > (SPACING * width) ** 2))
      taken.push(next)
  }
  return taken
}

/**
 * Whether a light point wants to be lighter. One with no neighbours may serve a light input point, so it
 * must want it badly.
 */
function isSpare(mass: number, logD: number, { slope }: Probe, tolerance: number): boolean {
  const isCovered = 2 * logD - Math.log(mass) - slope < Math.log(COVERED)
  return isCovered ? slope >= 0 && Math.exp(logD) < LIGHT * tolerance : slope > 1 && mass < 1e-6 * tolerance
}

/**
 * Fully corrective Frank–Wolfe: solve for the masses on the points so far, search for places where a new point would
 * help, add those, drop the points that have emptied, and go round again.
 */
export function frankWolfe(run: Run, { inputs, weights, epsilon, maxPoints, on }: FreeProblem): Steps<Found> {
  const region = regionOf(inputs, weights, epsilon)
  const inputPoints = sumOver(inputs.length, (k) => inputs[k].masses.length)

  /** A lower bound for measures on any of these points. The later ones have no mass yet. */
  function* boundOn(points: readonly Position[], a: Fields, logD: readonly number[]) {
    const setting = settingOf(run, on(points))
    const d = fromLogs(tabulate(points.length, (j) => logD[j] ?? -Infinity))
    return yield* lowerBound(run, setting, yield* candidateAt(run, setting, { a, d }))
  }

  function* step(round: Round): Steps<Next<Round, Found>> {
    const { points } = round
    const [setting, d] = [settingOf(run, on(points)), fromLogs(Float64Array.from(round.logD))]
    const start = { a: round.a ?? (yield* coolDown(run, holdingD(setting, d))), d }
    const tolerance = Math.max(FINAL_SHARE * run.tolerance, INNER_SHARE * Math.min(round.gap, round.least, 1))
    const solution = yield* accelerated(run.detour(tolerance, INNER_SWEEPS), setting, start)
    const at = yield* rescaled(run, setting, solution)
    const [masses, logD] = [yield* downloadMasses(run, solution.alpha), Array.from(yield* download(run, at.d))]

    const count = Math.max(LEAST_SEEDS, 4 * points.length, round.isThorough ? 2 * Math.min(inputPoints, maxPoints) : 0)
    const { starts, seed } = drawSeeds(region, count, points, round.seed)
    const probes = yield* climb(run, setting, at, starts, region)
    const tried = [...points, ...probes.map(({ position }) => position)]
    const certificate = withLowerBound(solution.certificate, yield* scoped(run, () => boundOn(tried, at.a, logD)))
    const [gap, accuracy] = [gapOf(certificate) - certificate.noise, accuracyOf(certificate)]
    const isDone = run.isDone(accuracy)
    const [least, idle] = gap < 0.9 * round.least ? [gap, 0] : [round.least, round.idle + 1]
    run.countSweep()

    const here = yield* probe(run, setting, at, points)
    const kept = [...points.keys()].filter(
      (j) => masses[j] * points.length > HEAVY || !isSpare(masses[j], logD[j], here[j], run.tolerance),
    )
    const isFull = kept.length >= maxPoints
    if ((isDone && round.isThorough) || run.stopped || idle > PATIENCE || (isFull && !isDone && idle > 2))
      return done({ points, masses, certificate, isFull })
    const next = {
      points,
      logD,
      a: at.a,
      seed,
      gap,
      least,
      idle,
      isThorough: accuracy.reached <= 2 * run.stopsAt(accuracy),
    }
    if (isDone) return next

    const [added, top] = [chosen(probes, region.width, maxPoints - kept.length), extremes(logD)[1]]
    return {
      ...next,
      points: [...kept.map((j) => points[j]), ...added.map(({ position }) => position)],
      logD: [...kept.map((j) => logD[j]), ...added.map(({ logShortfall }) => Math.min(logShortfall, top) - 1)],
      a: gap > 1 ? undefined : at.a,
    }
  }

  function first(): Round {
    const points = [region.centre]
    const setting = settingOf(run, on(points))
    const { a } = sweep(setting, startAtOnes(setting))
    return { points, logD: [0], a, seed: 1, gap: Infinity, least: Infinity, idle: 0, isThorough: false }
  }
  return loop(run, first, step)
}
