// Where points lie many √ε apart, the debiased barycenter of two clouds is known: it has an atom at the weighted mean of
// each pair, with the mass that Sinkhorn's plan at ε / 2w(1 − w) gives that pair. Elsewhere that is still a good start.
import { fromLogs } from '../../fields/algebra.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { costFunction } from '../../geometry/geometry.js'
import type { Measure } from '../../measures/measure.js'
import { occupiedPart } from '../../measures/occupied.js'
import { pointOf } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'
import { ascend, withinOrAfter } from '../accelerations/ascent.js'
import { coolDown } from '../accelerations/epsilon-scaling.js'
import { downloadAll, scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { planBetween } from '../transport/plan.js'
import { towards } from '../transport/sinkhorn.js'
import { cloudOf, merged, type Atom } from './points.js'
import type { Region } from './seeds.js'

/** Every pair is looked at, so larger clouds start from one point. */
const MOST_PAIRS = 2 ** 23
/** The lightest pairs, with this share of the tolerance in all, are left out. */
const LEFT_OUT = 0.01
/** The scalings of separate points are kept as a start if at least this share of the points has not merged. */
const LONE_SHARE = 0.95
/** A lighter input's scalings would be mostly the plan's error. */
const LEAST_WEIGHT = 1e-3
/** The pairs that are merged into one point, on average at most. */
const PAIRS_A_POINT = 8
/** Its potentials give the lower bound, so the plan is solved to this share of the tolerance. */
const [PLAN_SHARE, PLAN_SWEEPS] = [1e-4, 3000]

/** The heaviest pairs of the plan, each at `share` of the way from its row to its column, and its log scalings. */
function* between(run: Run, from: Measure<Cloud>, to: Measure<Cloud>, share: number, epsilon: number, most: number) {
  const geometry = geometryOf(from.support, to.support, { power: 2 }, epsilon)
  const plan = towards(
    [planBetween(run, geometry, occupiedPart(from.masses), undefined)],
    fromLogs(occupiedPart(to.masses).logMasses()),
  )
  const { a, b } = yield* ascend(run, plan, coolDown(run, plan), withinOrAfter(PLAN_SHARE * run.tolerance, PLAN_SWEEPS))
  const [[logA, logB], cost] = [yield* downloadAll(run, [a[0], b[0]]), costFunction(geometry)]
  const masses = new Float64Array(logA.length * logB.length)
  for (let i = 0, pair = 0; i < logA.length; i++)
    for (let j = 0; j < logB.length; j++) masses[pair++] = Math.exp(logA[i] + logB[j] - cost(i, j) / epsilon)

  const sorted = masses.toSorted()
  let lightest = 0
  for (let lost = 0; lightest < sorted.length - 1 && (lost += sorted[lightest]) <= LEFT_OUT * run.tolerance;) lightest++
  const least = sorted[Math.max(lightest, sorted.length - most)]
  const atoms: Atom[] = []
  masses.forEach((mass, pair) => {
    if (!(mass >= least && mass > 0) || atoms.length >= 2 * most) return
    const y = pointOf(to.support, pair % logB.length)
    atoms.push({
      mass,
      position: pointOf(from.support, Math.floor(pair / logB.length)).map((x, axis) => x + share * (y[axis] - x)),
    })
  })
  return { atoms, logs: [logA, logB] }
}

export interface Start {
  readonly atoms: readonly Atom[]
  /** For two inputs: log a_k. */
  readonly logA?: readonly Float64Array[]
}

/** The inputs joined one by one, as at most `most` atoms that lie `spacing` apart. Large inputs give their mean. */
export function* startOf(
  run: Run,
  { inputs, weights, epsilon, centre }: Region,
  spacing: number,
  most: number,
): Steps<Start> {
  const [{ support, masses }] = inputs
  let start: Start = { atoms: Array.from(masses, (mass, i) => ({ mass, position: pointOf(support, i) })) }
  for (let k = 1, weight = weights[0]; k < inputs.length; weight += weights[k++]) {
    const { atoms } = start
    if (atoms.length * inputs[k].masses.length > MOST_PAIRS) return { atoms: [{ position: centre, mass: 1 }] }
    const from = {
      support: cloudOf(atoms.map(({ position }) => position)),
      masses: Float64Array.from(atoms, ({ mass }) => mass),
    }
    const share = weights[k] / (weight + weights[k])
    const pairs = yield* scoped(run, () =>
      between(run, from, inputs[k], share, epsilon / Math.max(2 * weight * share, 1e-9), PAIRS_A_POINT * most),
    )
    if (pairs.atoms.length === 0) return { atoms: [{ position: centre, mass: 1 }] }
    const joined = merged(pairs.atoms, spacing, most)
    // The scalings are those of lone points, which they are if next to none has merged.
    const isExact =
      inputs.length === 2 && joined.length >= LONE_SHARE * pairs.atoms.length && Math.min(...weights) >= LEAST_WEIGHT
    start = {
      atoms: joined,
      logA: isExact ? pairs.logs.map((logs, l) => logs.map((log) => log / (2 * weights[l]))) : undefined,
    }
  }
  return inputs.length > 1 ? start : { atoms: merged(start.atoms, spacing, most) }
}
