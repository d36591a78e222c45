// A tighter bound on what inexact rows can hide. The plain one lets the misplaced mass cross the whole domain; this one
// mends each plan as Altschuler, Weed and Rigollet (2017) do, and prices the moves that the mending makes.
import type { Field, Scalar, Workspace } from '../../executors/workspace.js'
import { pointOf, type Positioned } from '../../measures/positions.js'
import { sumOver } from '../../measures/vectors.js'
import { coordinateFields } from '../conditional.js'
import type { Coupling } from '../coupling.js'
import { converge } from '../epsilon-scaling.js'
import type { Fit } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import type { Sweep } from './sweep.js'

/** The share of the plain bound that the mended one is expected to be. Hoping for too little costs a restart. */
const HOPED_SHARE = 1 / 20
/** Below this range/ε the plain bound is as good. */
const LEAST_STAKES = 50

/** Scales `lack` to mass 1, and gives: log of its mass, ⟨lack, log(lack / scaling)⟩, then E x and E x² on each axis. */
function describe(workspace: Workspace, lack: Field, scaling: Field, coordinates: readonly Field[]): Scalar[] {
  const logMass = workspace.normalize(lack)
  const moments = coordinates.flatMap((x) => [workspace.meanLog(lack, x), ...workspace.meanLogProducts(lack, x, [x])])
  const ratio = workspace.ones(lack.size)
  workspace.multiply(ratio, [
    [lack, 1],
    [scaling, -1],
  ])
  const entropy = workspace.meanLog(lack, ratio)
  workspace.free(ratio)
  return [logMass, entropy, ...moments]
}

/** Cuts each row that is too heavy down to its mass, and describes what the rows and then the columns lack. */
function describeLacks(workspace: Workspace, plan: Coupling, xs: readonly Field[], ys: readonly Field[]): Scalar[] {
  const { masses, rowSums, a, b, kernel } = plan
  const [rows, columns] = [workspace.ones(a.size), workspace.ones(b.size)]
  workspace.excess(rows, rowSums, masses)
  workspace.multiply(rows, [
    [rows, 1],
    [rowSums, -1],
    [a, 1],
  ])
  workspace.apply([{ out: columns, kernel, x: rows, transposed: true }])
  workspace.multiply(columns, [
    [columns, 1],
    [b, 1],
  ])
  workspace.excess(rows, masses, rowSums)
  const scalars = [...describe(workspace, rows, a, xs), ...describe(workspace, columns, b, ys)]
  workspace.free(rows, columns)
  return scalars
}

/** With m the mass that is moved, and r and c where it is lacking: KL(mended plan | plan) ≤ m (1 + KL(r ⊗ c | plan)). */
function priceOfMending({ geometry }: Coupling, readings: readonly number[]): number {
  const [logRowMass, rowEntropy, ...x] = readings.slice(0, readings.length / 2)
  const [logColumnMass, columnEntropy, ...y] = readings.slice(readings.length / 2)
  const meanSquare = sumOver(x.length / 2, (axis) => x[2 * axis + 1] - 2 * x[2 * axis] * y[2 * axis] + y[2 * axis + 1])
  // For a power under 2, by Jensen's inequality.
  const meanCost = Math.max(meanSquare, 0) ** (geometry.kind === 'pairwise' ? geometry.power / 2 : 1)
  return Math.exp(Math.max(logRowMass, logColumnMass)) * (1 + rowEntropy + columnEntropy + meanCost / geometry.epsilon)
}

/** `fit` with the lesser of the two bounds as its slack. It must describe the sweep's current state. */
export function* mended(run: Run, { plans, problem }: Sweep, fit: Fit): Steps<Fit> {
  const { workspace } = run
  if (problem.geometry.kind === 'matrix') return fit
  const { columns } = problem.geometry
  const origin = pointOf(columns, 0)
  const ys = coordinateFields(workspace, columns, undefined, origin)
  const scalars = plans.map((plan) => {
    const xs = coordinateFields(workspace, plan.geometry.rows as Positioned, plan.rows.cells, origin)
    const lacks = describeLacks(workspace, plan, xs, ys)
    workspace.free(...xs)
    return lacks
  })
  workspace.free(...ys)
  const readings = yield* run.read(scalars.flat())
  const slack = sumOver(plans.length, (k) => {
    const price = priceOfMending(plans[k], readings.slice(k * scalars[k].length, (k + 1) * scalars[k].length))
    // Rows that are off by rounding alone may lack nothing, and the price is then not a number.
    return plans[k].weight * (price < fit.slacks[k] ? price : fit.slacks[k])
  })
  return { ...fit, slack }
}

/** `converge`, but done as soon as the mended bound satisfies `isDone`. It costs a sweep, so it is worked out last. */
export function* convergeAndMend(run: Run, sweep: Sweep, isDone: (fit: Fit) => boolean): Steps<Fit> {
  const pays = sweep.plans.some(
    ({ geometry, range }) => geometry.kind !== 'matrix' && range > LEAST_STAKES * geometry.epsilon,
  )
  for (let share = pays ? HOPED_SHARE : 1; ;) {
    let isHopeful = false
    // The plain test comes last, since it also reports progress.
    const plain = yield* converge(run, sweep, (fit) => {
      isHopeful = isDone({ ...fit, slack: share * fit.slack })
      return isDone(fit) || isHopeful
    })
    if (!isHopeful || isDone(plain)) return plain
    const fit = yield* mended(run, sweep, plain)
    if (isDone(fit) || run.stopped) return fit
    share = Math.min(1, (2 * fit.slack) / plain.slack)
  }
}
