// The three parts of a certificate, in units of the cost: by the checker, or past its size by the solvers' own bounds.
import { enclosedObjective, leastObjective } from '../../proof/barycenter.js'
import { exactly, log, plus, times, widened, type Interval } from '../../proof/interval.js'
import { entropy, measureOf } from '../../proof/measure.js'
import { settingOf, termsBetween } from '../../proof/problem.js'
import { enclosedTransport, type Enclosure } from '../../proof/transport.js'
import { averagingOf, scalingsOf } from '../../proof/verify.js'
import { scalingOf } from '../../divergences/pair.js'
import { isByAxes, type Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { entropyWithin } from '../../measures/entropy.js'
import { shapeOf, sizeOf } from '../../measures/support.js'
import type { ProofProblem, Witness } from '../../proof/format.js'
import { gapOf } from '../../solvers/barycenter/certificate.js'
import type { Problem } from '../../solvers/barycenter/problem.js'
import { withWalls } from '../../solvers/run/proofs.js'
import type { Potentials } from '../../solvers/transport/potentials.js'
import type { Evidence } from './evidence.js'

export interface Brackets {
  /** The terms of F that depend on the inputs alone. */
  readonly constant: Interval
  /** The rest of F, at the candidate and at the minimiser. */
  readonly candidate: Interval
  readonly least: Interval
}

/** A certificate takes the checker fourteen products with K for each input: a minute or two at this size. */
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

export function byChecker(
  stated: ProofProblem,
  { inputs, geometry: { epsilon } }: Problem,
  candidate: Vector,
  { plans, inputsOwn, candidateOwn, best }: Evidence,
  forbiddenFrom: number | undefined,
): Brackets {
  const setting = settingOf(stated, withWalls({}, forbiddenFrom))
  const averaging = averagingOf(setting, stated)
  const logsOf = (masses: Vector, { f }: Potentials) => scalingOf(masses, f, epsilon).map((entry) => entry ?? -Infinity)
  const inCostUnits = ({ value: [low, high], isBlocked }: Enclosure): Interval =>
    times([low, isBlocked ? Infinity : high], exactly(epsilon))
  // An input whose weight is too small for a float has no plan here, and any scaling will do for it.
  const rowsFrom = (solutions: readonly Potentials[], index: number) => {
    const k = inputs.findIndex((input) => input.index === index)
    return k < 0 ? stated.measures[index].map(() => 0) : logsOf(inputs[k].masses, solutions[k])
  }

  const constants = averaging.inputs.map(({ index, weight, measure }) => {
    if (!averaging.debiasing) return times(weight, stated.method === 'ibp' ? entropy(measure) : exactly(0))
    const { value } = enclosedTransport(setting.cost(index, index), measure, measure, rowsFrom(inputsOwn, index))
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
  )
  const lowest = leastObjective(averaging, scalingsOf(setting, witness, 'dual'))
  return {
    constant: inCostUnits({ value: total(constants), shortfall: 0 }),
    candidate: inCostUnits(atCandidate),
    least: inCostUnits({ ...atBest, value: [lowest, atBest.value[1]] }),
  }
}

export function bySolvers(
  { method, damping, inputs, geometry: { epsilon, columns } }: Problem,
  candidate: Vector,
  { plans, inputsOwn, candidateOwn, best: { certificate } }: Evidence,
): Brackets {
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
  const lowest = plus(exactly(certificate.lower.value), times(exactly(ofCandidate), log(exactly(sizeOf(columns)))))
  const highest = plus(lowest, exactly(gapOf(certificate) + 2 * certificate.lower.noise))
  return {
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
  }
}
