// The default start of a fit. If the target is a barycenter, then its own scalings are a fixed point of the sweep at the
// right weights. So sweeps that start from them need not converge for the fit to be right, and the weights can be guessed.
import type { Field } from '../../executors/workspace.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Vector } from '../../measures/checks.js'
import { sumOver, tabulate } from '../../measures/vectors.js'
import { certificateWith } from '../barycenter/certificate.js'
import { lowerBound } from '../barycenter/lower-bound.js'
import type { Sweep } from '../barycenter/sweep.js'
import { meanOf } from '../conditional.js'
import { Coupling } from '../coupling.js'
import { converge, coolDown } from '../epsilon-scaling.js'
import { assess, type Fit } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import { selfScale } from '../symmetric.js'
import { leastOfModel, times, type Matrix } from '../descent/least-form.js'

/** The share of mass that is spread round the target. A cell where d is 0 could never fill. */
const HALO = 1e-4
const MARGINAL_ERROR = 1e-6
/** A start only has to be near, so no solve here runs for longer. */
const SWEEPS = 2000
/** In units of ε. A fresh bound on the solver's answer at its default tolerance is some times looser than that. */
const GOOD_GAP = 1e-3
/** In L1. */
const SAME_MEASURE = 0.02

const isNear = ({ marginalError, rounding }: Fit) => marginalError <= Math.max(MARGINAL_ERROR, 4 * rounding)

/** Sets the sweep's α to the target with its halo. Gives α's plan to itself, unless the cost has none. */
function* setTarget(run: Run, sweep: Sweep, target: Vector): Steps<Coupling | undefined> {
  const { workspace, problem, pooled: halo } = sweep
  const { columns, epsilon, kind } = problem.geometry
  const hasOwnCost = kind !== 'matrix' || problem.method === 'debiased'
  const geometry = hasOwnCost ? geometryOf(columns, columns, problem.cost, epsilon) : undefined
  run.assign(sweep.target, target.map(Math.log))
  workspace.multiply(halo, [])
  if (geometry) {
    const kernel = workspace.kernel(geometry)
    workspace.apply([{ out: halo, kernel, x: sweep.target }])
    workspace.free(kernel)
  }
  workspace.normalize(halo)
  workspace.multiply(halo, [[halo, 1]], Math.log(HALO))
  workspace.add(sweep.target, sweep.target, halo)
  workspace.normalize(sweep.target)
  if (!geometry) return undefined

  const logs = yield* run.download(sweep.target)
  const own = new Coupling(workspace, geometry, { cells: undefined, logMasses: () => logs }, undefined)
  yield* selfScale(run.detour(MARGINAL_ERROR, SWEEPS), own, isNear)
  return own
}

/**
 * ⟨r_k, r_l⟩ for r_k = log(d / b_k), which is −1/ε times the gradient of D(α_k, ·) at α. The product is that of their
 * changes across the target's own plan, because between far-apart lumps of a target potentials are all but arbitrary.
 */
function* gramMatrix(run: Run, sweep: Sweep, own: Coupling | undefined): Steps<Matrix> {
  const { workspace, plans, target, d, pooled: sums } = sweep
  const slopes = plans.map(({ b }) => b)
  const centre = function* (field: Field) {
    const [mean] = yield* run.read([workspace.meanLog(target, field)])
    workspace.multiply(field, [[field, 1]], -mean)
  }
  for (const slope of slopes) {
    workspace.multiply(slope, [
      [d, 1],
      [slope, -1],
    ])
    yield* centre(slope)
  }
  if (own) workspace.apply([{ out: sums, kernel: own.kernel, x: own.a }])
  const change = sweep.newField()
  const rows: number[][] = []
  for (const slope of slopes) {
    if (own)
      workspace.applySigned([meanOf(change, slope, { kernel: own.kernel, scaling: own.a, sums, transposed: false })])
    workspace.multiply(change, [
      [slope, 1],
      // A trace of the plain variance is left, for a grid so coarse that the plan moves nothing.
      [change, own ? Math.sqrt(workspace.precision) - 1 : 0],
    ])
    rows.push(yield* run.read(workspace.meanLogProducts(target, change, slopes)))
  }
  workspace.free(change)
  return rows.map((row, k) => tabulate(row.length, (l) => (row[l] + rows[l][k]) / 2))
}

/** Holds d, and solves for the a_k at these weights. */
export function* moveAnchor(run: Run, sweep: Sweep, weights: Float64Array): Steps<void> {
  const { workspace, plans } = sweep
  plans.forEach((plan, k) => (plan.weight = weights[k]))
  yield* converge(run.detour(MARGINAL_ERROR, SWEEPS), sweep, isNear)
  // Each a_k is free up to a factor. With these factors the first α has a mass near 1 at any weights.
  const means = yield* run.read([sweep.d, ...plans.map(({ b }) => b)].map((x) => workspace.meanLog(sweep.target, x)))
  plans.forEach(({ a }, k) => workspace.multiply(a, [[a, 1]], means[k + 1] - means[0]))
}

/**
 * Sets the sweep's d and a_k from the target, and gives the weights at which the target comes nearest to
 * the optimality condition Σ w_k ∇D(α_k, ·) = constant (after Werenski, Jiang, Tasissa, Aeron and Murphy 2022).
 * How far it is from that at weights w is ⟨w, gram w⟩.
 */
export function* anchorAt(run: Run, sweep: Sweep, target: Vector): Steps<{ weights: Float64Array; gram: Matrix }> {
  const own = yield* setTarget(run, sweep, target)
  if (own && sweep.problem.method === 'debiased') sweep.workspace.multiply(sweep.d, [[own.a, 1]])
  const rough = run.detour(MARGINAL_ERROR, SWEEPS)
  yield* coolDown(rough, sweep.towardsTarget)
  yield* converge(rough, sweep.towardsTarget, isNear)
  const gram = yield* gramMatrix(run, sweep, own)
  const equal = new Float64Array(gram.length).fill(1 / gram.length)
  const weights = leastOfModel(gram, times(gram, equal), equal)
  own?.free()
  yield* moveAnchor(run, sweep, weights)
  return { weights, gram }
}

/** Whether the anchor is proved a barycenter, about as good as the solver's own, and is the target too. */
export function* isBarycenter(run: Run, sweep: Sweep, target: Vector): Steps<boolean> {
  const fit = yield* assess(run, sweep)
  const masses = yield* run.download(sweep.target)
  const distance = sumOver(target.length, (i) => Math.abs(Math.exp(masses[i]) - target[i]))
  return (
    distance <= SAME_MEASURE &&
    (yield* certificateWith(run, sweep, fit, yield* lowerBound(run, sweep, fit))).open <= GOOD_GAP
  )
}
