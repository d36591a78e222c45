// The fit of plans with a ρ, in units of ε and with r = ρ/ε. At any scalings such a plan is drawn to marginals α′ and β′
// of its own, and its dual objective is the balanced one between those. docs/unbalanced.md derives it.
import { powerMeanError } from '../../executors/power-mean.js'
import { logMax, meanLog, normalize, over, pow, times, type Field } from '../../fields/algebra.js'
import type { Arithmetic, Read } from '../../fields/evaluator.js'
import { extremes, softMean, sum } from '../../measures/vectors.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Assessed } from './fit.js'
import { boundsOf, fitOf, LOG_CELLS, scalarsOf } from './plan-bounds.js'
import { rangeOf, thetaOf, weightsOf, type Iteration, type Plan, type Sweep } from './plan.js'

/** masses ⊙ x^(1/scale) at mass 1, and what `softened` needs. */
function tilted(masses: Field, x: Field, scale: number) {
  const { unit, logMass } = normalize(times(masses, x, 1 / scale))
  return { unit, scalars: { logMass, ends: [meanLog(masses, x), meanLog(unit, x)] } }
}

type Tilt = Read<ReturnType<typeof tilted>['scalars']>

/**
 * scale · log ⟨masses, x^(1/scale)⟩, whose rounding grows with the scale. It is also the mean of log x over the measures
 * from `masses` to the tilted one, which the trapezoid rule gets the better, the larger the scale.
 */
function softened(
  { logMass, ends }: Tilt,
  scale: number,
  spread: number,
  errors: Record<'ofLog' | 'ofX' | 'ofMean', number>,
) {
  const [direct, middle] = [scale * logMass, (ends[0] + ends[1]) / 2]
  const error = Math.abs(scale) * errors.ofLog + errors.ofX
  if (!(Math.abs(middle - direct) <= error)) return { value: direct, error }
  const bend = (Math.abs(ends[0] - ends[1]) / 2 + errors.ofMean) * Math.min(1, Math.expm1(spread / Math.abs(scale)) / 4)
  return { value: middle, error: Math.min(2 * error, bend + errors.ofMean) }
}

function measured(plan: Plan, sweep: Sweep, k: number, r: number) {
  const [a, b, potential] = [sweep.a[k], sweep.b[k], over(sweep.a[k], plan.masses)]
  const rows = tilted(plan.masses, potential, -r)
  const columns = tilted(sweep.drawnTo ?? sweep.beta, sweep.pushed[k], 1 + r)
  const sums = normalize(times(a, sweep.pulled[k]))
  const balanced = { ...plan, masses: rows.unit, negativeEntropy: meanLog(rows.unit, rows.unit) }
  const scalars = {
    balanced: scalarsOf(balanced, { a: [a], b: [b], beta: columns.unit, pulled: [over(sums.unit, a)] }, 0),
    rows: rows.scalars,
    columns: columns.scalars,
    logMass: sums.logMass,
    extremes: [logMax(potential), logMax(pow(potential, -1))],
  }
  return { marginal: rows.unit, scalars }
}

function planBounds(on: Arithmetic, plan: Plan, numbers: Read<ReturnType<typeof measured>['scalars']>, r: number) {
  const { balanced, rows, columns } = numbers
  const { geometry } = plan
  const logs = LOG_CELLS + 2 * (Math.abs(rows.logMass) + Math.abs(columns.logMass))
  const plain = boundsOf(on, plan, balanced, Math.max(...columns.ends.map(Math.abs), ...rows.ends.map(Math.abs)))
  // α′ and β′ are worked out too, and α′ from log(a / α) over r. Under α′, log α is larger by their KL.
  const ofMasses = LOG_CELLS + Math.abs(rows.logMass + rows.ends[1] / r)
  const rounding = (magnitude: number) =>
    2 * on.rounding(magnitude, geometry) + on.rounding(logs + (2 * magnitude + ofMasses) / r)
  const linear = boundsOf({ precision: on.precision, rounding }, plan, balanced, 0)
  // Fitting the rows gives a plan whose objective is within (1 + r) KL of the dual one, however wide the costs range.
  const quadraticRoundOff = (1 + r) * (linear.rounding + linear.residualRoundOff * (3 + 2 * Math.abs(linear.rowGain)))
  const quadratic = (1 + r) * Math.max(0, linear.rowGain - linear.rounding) + quadraticRoundOff
  const roundOff = Math.min(linear.roundOff, quadraticRoundOff)
  const errors = {
    ofLog: on.rounding(logs, geometry),
    ofX: on.rounding(plain.largest),
    ofMean: 32 * on.precision * plain.largest,
  }
  const row = softened(rows, -r, numbers.extremes[0] + numbers.extremes[1], errors)
  const column = softened(columns, 1 + r, plan.range / geometry.epsilon, errors)
  return {
    ...linear,
    infeasibility: Math.min(linear.infeasibility + linear.roundOff, quadratic) - roundOff,
    roundOff,
    largest: plain.largest,
    rowTerm: row.value,
    columnTerm: column.value,
    softError: row.error + 2 * column.error,
    valueError: plain.valueError,
    meanStep: (r / (1 + r)) * (linear.rowGain + rows.logMass - numbers.logMass),
  }
}

export function* assessSoft(run: Run, { plans, marginalExponent }: Iteration, sweep: Sweep): Steps<Assessed> {
  const [{ rho = Infinity, geometry }, weights] = [plans[0], weightsOf(plans)]
  const r = rho / geometry.epsilon
  const stiffness = 1 + 2 * r
  const each = plans.map((plan, k) => measured(plan, sweep, k, r))
  const rowMarginals = each.map(({ marginal }) => marginal)
  const kept = [sweep.a, sweep.pushed, sweep.pulled, sweep.beta, sweep.drawnTo, rowMarginals]
  const [logPooled, numbers] = yield* read(run, [sweep.columnTerm, each.map(({ scalars }) => scalars)], kept)
  const parts = plans.map((plan, k) => planBounds(run.arithmetic, plan, numbers[k], r))

  type Part = (typeof parts)[number]
  const soft = (scale: number, term: (part: Part) => number) => softMean(weights, parts.map(term), scale)
  const worst = (term: (part: Part) => number) => extremes(parts.map(term))[1]
  const [rowTerm, columnTerm] = [soft(-r, (part) => part.rowTerm), soft(1 + r, (part) => part.columnTerm)]
  const objectiveOf = (part: Part) => part.rowTerm - rowTerm - (part.columnTerm - columnTerm)
  // Not 0 even with exact rows, until the plans' shares of the rows' mass and of the columns' agree.
  const excess = (hidden: (part: Part) => number) => soft(-stiffness, (part) => objectiveOf(part) + hidden(part))
  const [imbalance, infeasibility] = [
    excess(() => 0),
    Math.max(
      0,
      excess((part) => part.infeasibility),
    ),
  ]
  const mismatches = parts.map((part) => (rowTerm - part.rowTerm) / r - (part.columnTerm - columnTerm) / (1 + r))

  const [least, greatest] = extremes(parts.map((part) => part.columnTerm))
  // In a cell that matters, one plan's log Kᵀa can lie under the pooled one by as much more as its weight is small.
  const usedRange = worst((part) => part.usedRange) / extremes(weights)[0]
  const difference = 2 * Math.min(rangeOf({ plans }) / geometry.epsilon, usedRange) + greatest - least
  const largest = worst((part) => part.largest) + difference
  const poolingError =
    Math.ceil(Math.log2(plans.length)) * powerMeanError(run.arithmetic, thetaOf(plans), largest, difference)
  const softError = worst((part) => part.softError) + poolingError
  const plain = fitOf(parts, weights, 0)
  const logShares = parts.map((part, k) => Math.log(weights[k]) + (rowTerm - part.rowTerm) / r)
  const shareError = sum(
    logShares.map((log, k) => Math.exp(log + Math.max(0, -mismatches[k])) * -Math.expm1(-Math.abs(mismatches[k]))),
  )
  const fit = {
    ...plain,
    rowTerm,
    dual: rowTerm - (marginalExponent ? logPooled : columnTerm),
    marginalError: Math.max(plain.marginalError, shareError),
    infeasibility,
    roundOff: Math.max(0, excess((part) => part.infeasibility + part.roundOff) - infeasibility),
    measuredRoundOff: 0,
    valueError: worst((part) => part.valueError) + softError,
    dualRounding: plain.rounding + softError,
    rowTerms: parts.map(() => rowTerm),
    stepMeans: parts.map((part, k) => part.meanStep - (r / (1 + r)) * mismatches[k]),
    soft: {
      stiffness,
      meanObjective: rowTerm - columnTerm + imbalance,
      rowError: plain.marginalError,
      shareError,
      shares: logShares.map(Math.exp),
      mismatches,
      shifts: parts.map((part) => (r / stiffness) * (objectiveOf(part) - imbalance) - (part.rowTerm - rowTerm)),
    },
  }
  return { fit, rowMarginals, ...sweep }
}
