// The three parts of a certificate, in units of the cost: by the checker, or past its size by the solvers' own bounds.
import { enclosedObjective, leastObjective } from '../../proof/barycenter.js'
import { adjustedTo } from '../../proof/conditional.js'
import { exactly, log, minus, plus, times, widened, type Interval } from '../../proof/interval.js'
import { entropy, measureOf } from '../../proof/measure.js'
import { settingOf, termsBetween, type Setting } from '../../proof/problem.js'
import { enclosedTransport, narrowest, type Enclosure } from '../../proof/transport.js'
import { averagingOf, scalingsOf } from '../../proof/verify.js'
import { scalingOf } from '../../engine/divergences/pair.js'
import { isByAxes, type Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { entropyWithin } from '../../measures/entropy.js'
import { shapeOf, sizeOf } from '../../measures/support.js'
import type { ProofProblem, Witness } from '../../proof/format.js'
import type { Problem } from '../../engine/barycenter/problem.js'
import { withForbiddenFrom } from '../../engine/run/proofs.js'
import type { Potentials } from '../../engine/transport/potentials.js'
import type { Evidence } from './evidence.js'

interface Brackets {
  /** The terms of F that depend on the inputs alone. */
  readonly constant: Interval
  /** The rest of F, at the candidate and at the minimiser. */
  readonly candidate: Interval
  readonly least: Interval
}

export interface Bounds {
  readonly objective: number
  readonly lowerBound: number
  readonly gap: number
  readonly leastGap: number
  /** If a bound is for inputs within this of the given ones in L1, because no plans from those avoid the forbidden moves. */
  readonly massChange?: number
}

function boundsOf({ constant, candidate, least }: Brackets): Bounds {
  const [leastGap, gap] = minus(candidate, least)
  const [objective, lowerBound] = [plus(constant, candidate)[1], plus(constant, least)[0]]
  // An infinite end makes a NaN of a product, and then that end says nothing.
  const [above, below] = [Infinity, -Infinity].map(
    (fallback) => (bound: number) => (Number.isNaN(bound) ? fallback : bound),
  )
  return { objective: above(objective), lowerBound: below(lowerBound), gap: above(gap), leastGap: below(leastGap) }
}

/** The checker takes fourteen products with K for each input: a minute or two at this size. Larger problems go unchecked. */
const MAX_CHECKED_TERMS = 2 ** 28
const MAX_CHECKED_CELLS = 2 ** 21

const termsOf = (geometry: Geometry) =>
  isByAxes(geometry)
    ? termsBetween(shapeOf(geometry.rows), shapeOf(geometry.columns), true)
    : sizeOf(geometry.rows) * sizeOf(geometry.columns)

export function isCheckable({ method, inputs, inputCount, geometry }: Problem): boolean {
  const own = (side: Geometry) => (method === 'debiased' ? termsOf({ ...side, columns: side.rows } as Geometry) : 0)
  const terms = inputs.reduce((total, input) => total + Math.max(termsOf(input.geometry), own(input.geometry)), 0)
  const cells = inputCount * Math.max(...inputs.map(({ masses }) => masses.length), sizeOf(geometry.columns))
  return Math.max(terms, own(geometry)) <= MAX_CHECKED_TERMS && cells <= MAX_CHECKED_CELLS
}

const total = (terms: readonly Interval[]) => terms.reduce(plus, exactly(0))

/** Feasible plans are built where the charge for a marginal residual comes near `goal`, which is in units of ε. */
function bracketsIn(
  setting: Setting,
  stated: ProofProblem,
  { inputs, geometry: { epsilon } }: Problem,
  candidate: Vector,
  { plans, inputsOwn, candidateOwn, best }: Evidence,
  goal: number,
): Brackets {
  const averaging = averagingOf(setting, stated)
  const logsOf = (masses: Vector, { f }: Potentials) => scalingOf(masses, f, epsilon).map((entry) => entry ?? -Infinity)
  const narrow = (enclosure: Enclosure) => narrowest(enclosure, enclosure.value[1] - goal)
  const inCostUnits = ([low, high]: Interval): Interval => [
    times(exactly(low), exactly(epsilon))[0],
    times(exactly(high), exactly(epsilon))[1],
  ]
  // An input whose weight is too small for a float has no plan here, and any scaling will do for it.
  const rowsFrom = (solutions: readonly Potentials[], index: number) => {
    const k = inputs.findIndex((input) => input.index === index)
    return k < 0 ? stated.measures[index].map(() => 0) : logsOf(inputs[k].masses, solutions[k])
  }

  const constants = averaging.inputs.map(({ index, weight, measure }) => {
    if (!averaging.debiasing) return times(weight, stated.method === 'ibp' ? entropy(measure) : exactly(0))
    const value = narrow(enclosedTransport(setting.cost(index, index), measure, measure, rowsFrom(inputsOwn, index)))
    return times(times(weight, exactly(-0.5)), value)
  })
  const atCandidate = enclosedObjective(averaging, measureOf(Array.from(candidate)), {
    rows: ({ index }) => rowsFrom(plans, index),
    own: () => (candidateOwn ? logsOf(candidate, candidateOwn) : []),
  })
  const witness: Witness = best.witness ?? {}
  const atBest = enclosedObjective(
    averaging,
    measureOf(Array.from(best.masses)),
    scalingsOf(setting, witness, 'primal'),
    true,
  )
  const lowest = leastObjective(averaging, scalingsOf(setting, witness, 'dual'))
  return {
    constant: inCostUnits(total(constants)),
    candidate: inCostUnits(narrow(atCandidate)),
    least: inCostUnits([lowest, narrow(atBest)[1]]),
  }
}

export function byChecker(
  stated: ProofProblem,
  problem: Problem,
  candidate: Vector,
  evidence: Evidence,
  { forbiddenFrom, goal }: { readonly forbiddenFrom?: number; readonly goal: number },
): Bounds {
  const setting = settingOf(stated, withForbiddenFrom({}, forbiddenFrom))
  const boundsIn = (own: Setting) => boundsOf(bracketsIn(own, stated, problem, candidate, evidence, goal))
  const asGiven = boundsIn(setting)
  if (asGiven.gap - asGiven.leastGap <= goal * setting.epsilon) return asGiven
  // The gap needs plans to the candidate, and its lower bound needs plans to our own barycenter.
  const sources = problem.inputs.map(({ index }) => index)
  const [toCandidate, toBest] = [candidate, evidence.best.masses].map((masses) =>
    adjustedTo(setting, sources, measureOf(Array.from(masses))),
  )
  const upper = toCandidate ? boundsIn(toCandidate.setting) : asGiven
  const conditional = {
    ...upper,
    leastGap: Math.min(upper.gap, (toBest ? boundsIn(toBest.setting) : asGiven).leastGap),
    massChange: Math.max(toCandidate?.change ?? 0, toBest?.change ?? 0),
  }
  return conditional.gap - conditional.leastGap < (asGiven.gap - asGiven.leastGap) / 2 ? conditional : asGiven
}

export function bySolvers(
  { method, damping, inputs, geometry: { epsilon, columns } }: Problem,
  candidate: Vector,
  { plans, inputsOwn, candidateOwn, best }: Evidence,
): Bounds {
  // The weights have been divided by their sum, which rounds them.
  const term = (weight: number, value: Interval) =>
    times(widened(exactly(weight), 4 * Number.EPSILON * Math.abs(weight)), value)
  const around = ({ value, errorBound }: Potentials) => widened(exactly(value), errorBound)
  const [ofInputs, ofCandidate] = method === 'ibp' ? [1, 1] : [0, damping]
  const entropyOf = (masses: Vector, share: number) => {
    if (share === 0) return exactly(0)
    const { value, errorBound } = entropyWithin({ support: { kind: 'bins', size: masses.length }, masses }, 'uniform')
    return times(times(exactly(share), exactly(epsilon)), widened(exactly(value), errorBound))
  }
  const lowest = plus(exactly(best.lowerBound), times(exactly(ofCandidate), log(exactly(sizeOf(columns)))))
  const highest = plus(lowest, exactly(best.gap + 2 * best.roundOff + 4 * Number.EPSILON * Math.abs(best.lowerBound)))
  const bounds = boundsOf({
    constant: total(
      inputs.map(({ weight, masses }, k) =>
        inputsOwn[k] ? term(-weight / 2, around(inputsOwn[k])) : term(weight, entropyOf(masses, ofInputs)),
      ),
    ),
    candidate: total([
      ...inputs.map(({ weight }, k) => term(weight, around(plans[k]))),
      candidateOwn ? term(-0.5, around(candidateOwn)) : exactly(0),
      entropyOf(candidate, ofCandidate),
    ]),
    least: times([lowest[0], highest[1]], exactly(epsilon)),
  })
  // Each of the solvers' conditional bounds is for other inputs, so together they would bound nothing.
  const isConditional = [best, ...plans].some(({ massChange }) => massChange)
  return isConditional ? { objective: Infinity, lowerBound: -Infinity, gap: Infinity, leastGap: -Infinity } : bounds
}
