import type { Measure } from '../../measures/measure.js'
import type { Cloud } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import { accelerated } from '../barycenter/accelerated.js'
import { accuracyOf, gapOf, withLowerBound, type Certificate } from '../barycenter/certificate.js'
import { logNorm, lowerBound } from '../barycenter/lower-bound.js'
import type { Problem } from '../barycenter/problem.js'
import { Sweep } from '../barycenter/sweep.js'
import { coolDown } from '../epsilon-scaling.js'
import { assess } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import { squaredDistance, type Position } from './points.js'
import { climb, probe, type Probe } from './search.js'
import { Seeds } from './seeds.js'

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

/** Scales the a_k and d so that ⟨d, P⟩ = ⟨d, K d⟩ = 1, which changes no plan. */
function* rescale(run: Run, sweep: Sweep): Steps<void> {
  const { workspace } = run
  workspace.multiply(sweep.d, [[sweep.d, 1]], -(yield* logNorm(run, sweep, sweep.d, sweep.pooled, sweep.pooled)))
  const [logMass] = yield* run.read([sweep.fitColumns()])
  for (const { a } of sweep.plans) workspace.multiply(a, [[a, 1]], -logMass)
}

function sweepOn(run: Run, problem: Problem, logD: readonly number[], last: Sweep): Sweep {
  const sweep = new Sweep(run.workspace, problem)
  sweep.takeRows(last)
  run.assign(sweep.d, Float64Array.from(logD))
  return sweep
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
export function* frankWolfe(run: Run, problem: FreeProblem): Steps<Found> {
  const { inputs, weights, epsilon, maxPoints } = problem
  const seeds = new Seeds(inputs, weights, epsilon)
  const inputPoints = sumOver(inputs.length, (k) => inputs[k].masses.length)
  let points: readonly Position[] = [seeds.centre]
  let sweep = new Sweep(run.workspace, problem.on(points))
  sweep.fitInputs()
  for (let [gap, least, idle, isThorough] = [Infinity, Infinity, 0, false]; ;) {
    const tolerance = Math.max(FINAL_SHARE * run.tolerance, INNER_SHARE * Math.min(gap, least, 1))
    const inner = yield* accelerated(run.detour(tolerance, INNER_SWEEPS), sweep)
    const masses = (yield* run.download(sweep.target)).map(Math.exp)
    yield* rescale(run, sweep)
    const logD = Array.from(yield* run.download(sweep.d))
    const count = Math.max(LEAST_SEEDS, 4 * points.length, isThorough ? 2 * Math.min(inputPoints, maxPoints) : 0)
    const probes = yield* climb(run, sweep, seeds.draw(count, points), seeds)

    // The same measure, on all the points that were tried, so that the lower bound holds for measures on any of them.
    const wide = sweepOn(
      run,
      problem.on([...points, ...probes.map(({ position }) => position)]),
      [...logD, ...probes.map(() => -Infinity)],
      sweep,
    )
    const certificate = withLowerBound(inner, yield* lowerBound(run, wide, yield* assess(run, wide)))
    wide.free()
    gap = gapOf(certificate) - certificate.noise
    const isDone = run.isDone(accuracyOf(certificate))
    idle = gap < 0.9 * least ? 0 : idle + 1
    if (idle === 0) least = gap
    run.countSweep()

    const here = yield* probe(run, sweep, points)
    const kept = [...points.keys()].filter(
      (j) => masses[j] * points.length > HEAVY || !isSpare(masses[j], logD[j], here[j], run.tolerance),
    )
    const isFull = kept.length >= maxPoints
    if ((isDone && isThorough) || run.stopped || idle > PATIENCE || (isFull && !isDone && idle > 2))
      return { points, masses, certificate, isFull }
    // A pass is believed only from a search with more seeds.
    isThorough = run.reached <= 2 * run.stopsAt(accuracyOf(certificate))
    if (isDone) continue

    const added = chosen(probes, seeds.width, maxPoints - kept.length)
    const [last, top] = [sweep, extremes(logD)[1]]
    points = [...kept.map((j) => points[j]), ...added.map(({ position }) => position)]
    const newD = added.map(({ logShortfall }) => Math.min(logShortfall, top) - 1)
    sweep = sweepOn(run, problem.on(points), [...kept.map((j) => logD[j]), ...newD], last)
    last.free()
    if (gap > 1) {
      for (const plan of sweep.plans) plan.resetRows()
      yield* coolDown(run, sweep)
    }
  }
}
