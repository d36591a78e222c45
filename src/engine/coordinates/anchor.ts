// The default start of a fit. If the target is a barycenter, then its own scalings are a fixed point of the sweep at the
// right weights. So sweeps that start from them need not converge for the fit to be right, and the weights can be guessed.
import {
  apply,
  dots,
  fromLogs,
  kernel,
  lessEach,
  meanLog,
  normalized,
  ones,
  over,
  plus,
  scaled,
  times,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Vector } from '../../measures/checks.js'
import { sumOver, tabulate } from '../../measures/vectors.js'
import { converge, coolDown } from '../accelerations/epsilon-scaling.js'
import type { Start } from '../barycenter/algorithm-1.js'
import { certificateWith, lowerBound } from '../barycenter/bounds.js'
import { atFixedD, type Setting } from '../barycenter/setting.js'
import type { Guess } from '../barycenter/solution.js'
import { imageOf, leastOfModel, type Matrix } from '../descent/least-form.js'
import type { Candidate } from '../objectives/context.js'
import { download, downloadMasses, read, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { meanOf, type Conditional } from '../transport/conditional.js'
import type { Fit } from '../transport/fit.js'
import { planBetween } from '../transport/plan.js'
import { towards } from '../transport/sinkhorn.js'
import { selfScaling } from '../transport/solve.js'

/** The share of mass that is spread around the target. A cell where d is 0 could never fill. */
const HALO = 1e-4
/** The differentiated sweeps start from this error. A smaller one costs sweeps, and a larger one biases the weights. */
const MARGINAL_ERROR = 1e-6
/** A start only has to be near, so no solve here runs for longer. */
const SWEEPS = 2000
/** In units of ε. A fresh bound on the solver's answer at its default tolerance is some times looser than that. */
const GOOD_GAP = 1e-3
/** In L1. */
const SAME_MEASURE = 0.02

const isNear = ({ marginalError, rounding }: Fit) => marginalError <= Math.max(MARGINAL_ERROR, 4 * rounding)

/** The target with its halo, and its plan to itself unless the cost has none. */
function* haloed(run: Run, { geometry: { columns, epsilon, kind }, objective, cost }: Setting, target: Vector) {
  const geometry = kind !== 'matrix' || objective.isDebiased ? geometryOf(columns, columns, cost, epsilon) : undefined
  const given = fromLogs(target.map(Math.log))
  const halo = normalized(geometry ? apply(kernel(geometry), given) : ones(given.size))
  const alpha = store(run, normalized(plus(given, scaled(halo, Math.log(HALO)))))
  if (!geometry) return { alpha }
  const logs = yield* download(run, alpha)
  const plan = planBetween(run, geometry, { cells: undefined, logMasses: () => logs }, undefined)
  const { a: scaling } = yield* selfScaling(run.detour(MARGINAL_ERROR, SWEEPS), plan, isNear)
  return { alpha, own: { K: plan.K, scaling, sums: store(run, apply(plan.K, scaling)) } }
}

/**
 * ⟨r_k, r_l⟩ for r_k = log(d / b_k), which is −1/ε times the gradient of D(α_k, ·) at α. The product is that of their
 * changes across the target's own plan, because between far-apart lumps of a target potentials are all but arbitrary.
 */
function* gramMatrix(run: Run, alpha: Field, r: Fields, own: Conditional | undefined): Steps<Matrix> {
  const means = r.map((each) => meanLog(alpha, each))
  const slopes = lessEach(r, yield* read(run, means))
  // A trace of the plain variance is left, for a grid so coarse that the plan moves nothing.
  const changeOf = (slope: Field) =>
    own ? times(slope, meanOf(slope, own), Math.sqrt(run.arithmetic.precision) - 1) : slope
  const products = slopes.map((slope) => dots(alpha, changeOf(slope), slopes))
  const rows = yield* read(run, products)
  return rows.map((row, k) => tabulate(row.length, (l) => (row[l] + rows[l][k]) / 2))
}

/**
 * The target's d and a_k, and the weights at which it comes nearest to the optimality condition
 * Σ w_k ∇D(α_k, ·) = constant (after Werenski, Jiang, Tasissa, Aeron and Murphy 2022). How far it is from that at
 * weights w is ⟨w, gram w⟩.
 */
export function* guessFrom(run: Run, setting: Setting, target: Vector) {
  const { alpha, own } = yield* haloed(run, setting, target)
  const d = own && setting.objective.isDebiased ? own.scaling : ones(alpha.size)
  const [rough, plans] = [run.detour(MARGINAL_ERROR, SWEEPS), towards(setting.plans, alpha)]
  const { a, b } = yield* converge(rough, plans, coolDown(rough, plans), isNear)
  const r = b.map((each) => over(d, each))
  const gram = yield* gramMatrix(run, alpha, r, own)
  const equal = new Float64Array(gram.length).fill(1 / gram.length)
  return { a, d, gram, weights: leastOfModel(gram, imageOf(gram, equal), equal) }
}

/** Holds d, and solves for the plans at the setting's weights. */
export function* anchorAt(run: Run, setting: Setting, { a, d }: Guess): Steps<Candidate> {
  return { ...(yield* converge(run.detour(MARGINAL_ERROR, SWEEPS), atFixedD(setting, d), a, isNear)), d }
}

/** Each b_k is free up to a factor. With these factors the first α has a mass near 1 at any weights. */
export function* startAt(run: Run, { b, d, beta }: Candidate): Steps<Start> {
  const means = b.map((each) => meanLog(beta, over(each, d)))
  return { b: lessEach(b, yield* read(run, means)), d }
}

/** Whether the anchor is proved a barycenter, about as good as the solver's own, and is the target too. */
export function* isBarycenter(run: Run, setting: Setting, anchor: Candidate, target: Vector): Steps<boolean> {
  const masses = yield* downloadMasses(run, anchor.beta)
  if (!(sumOver(target.length, (i) => Math.abs(masses[i] - target[i])) <= SAME_MEASURE)) return false
  return (yield* certificateWith(run, setting, anchor, yield* lowerBound(run, setting, anchor))).dualityGap <= GOOD_GAP
}
