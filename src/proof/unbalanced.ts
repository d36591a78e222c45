// The problems with a ρ, in units of ε and with r = ρ/ε. Each is one for plans of mass 1, and a closed form for the mass.
import { coverOf, type Debiasing, type Input, type Scalings } from './barycenter.js'
import { transposed, type Cost } from './cost.js'
import { exactly, exp, log, logSumExp, minus, plus, times, widened, type Interval } from './interval.js'
import { logApply } from './kernel.js'
import { restricted, sumOn, type Measure } from './measure.js'
import { expm1, inverse, softMean, type Share } from './soft.js'
import { firstOrderSlack, logColumnScaling, logRowSums } from './transport.js'

const [ZERO, HALF, ONE, TWO] = [0, 0.5, 1, 2].map(exactly)
const negated = (x: Interval) => minus(ZERO, x)
const squared = (x: Interval): Interval => [Math.max(0, times(x, x)[0]), times(x, x)[1]]
const stiffnessOf = (r: Interval) => plus(ONE, times(TWO, r))

/** The soft mean of x under a measure, and that measure times e^(x/scale), at mass 1. */
function tilted(measure: Measure, x: (cell: number) => Interval, scale: Interval) {
  const { cells, masses, logMasses } = measure
  const shares = cells.map((cell): Share => [masses[cell], logMasses[cell]])
  const value = softMean(shares, cells.map(x), scale)
  const logs = restricted(measure, (cell) => plus(logMasses[cell], times(minus(x(cell), value), inverse(scale))))
  return { value, measure: { ...measure, logMasses: logs, masses: logs.map(exp) } }
}

function rowsOf(cost: Cost, alpha: Measure, logA: readonly number[], r: Interval) {
  return {
    rows: tilted(alpha, (i) => minus(exactly(logA[i]), alpha.logMasses[i]), negated(r)),
    pushed: logApply(
      transposed(cost),
      restricted(alpha, (i) => exactly(logA[i])),
    ),
  }
}

/** J: the least objective of a plan of mass 1 between α and β at mass 1. */
function enclosedPlan(cost: Cost, alpha: Measure, beta: Measure, logA: readonly number[], r: Interval): Interval {
  const { rows, pushed } = rowsOf(cost, alpha, logA, r)
  const columns = tilted(beta, (j) => pushed[j], plus(ONE, r))
  const dual = minus(rows.value, columns.value)
  const sums = logRowSums(cost, logA, logColumnScaling(columns.measure, pushed))
  const { logMasses } = rows.measure
  const divergence = sumOn(alpha, (i) => {
    const greater = exp(exactly(Math.min(0, Math.max(sums[i][1], logMasses[i][1]))))
    const logRatio = minus(logMasses[i], sums[i])
    return times(greater, exactly(Math.min(times(HALF, squared(logRatio))[1], Math.max(1, logRatio[1]))))
  })
  const [, quadratic] = times(plus(ONE, r), divergence)
  const { slack: linear } = firstOrderSlack(cost, rows.measure, columns.measure, logA, sums)
  return widened([dual[0], plus(dual, exactly(Math.min(quadratic, linear)))[1]], cost.error)
}

/** OT(α, β) less m_α m_β, which cancels in S_ε. */
export function enclosedUnbalanced(cost: Cost, alpha: Measure, beta: Measure, logA: readonly number[], r: Interval) {
  const [left, right] = [alpha.total, beta.total]
  const root = (total: Interval) => exp(times(HALF, log(total)))
  const [g, s] = [times(root(left), root(right)), stiffnessOf(r)]
  const x = times(minus(log(g), enclosedPlan(cost, alpha, beta, logA, r)), inverse(s))
  const difference = times(minus(left, right), inverse(plus(root(left), root(right))))
  return minus(times(r, squared(difference)), times(g, plus(ONE, times(s, expm1(x)))))
}

/** F at the candidate less the least F, from above. */
export function unbalancedGap(
  inputs: readonly Input[],
  debiasing: Debiasing,
  candidate: Measure,
  [primal, dual]: readonly Scalings[],
  r: Interval,
): number {
  const s = stiffnessOf(r)
  const perStiffness = (x: Interval) => times(x, inverse(s))
  const logPower = ({ total }: Measure) => times(perStiffness(plus(ONE, r)), log(total))
  const logWeights = inputs.map(({ weight, measure }) => plus(log(weight), logPower(measure)))
  const logScale = logSumExp(logWeights)
  const shares = logWeights.map((each) => minus(each, logScale)).map((logShare): Share => [exp(logShare), logShare])

  const plans = inputs.map((input) =>
    exactly(enclosedPlan(input.cost, input.measure, candidate, primal.rows(input), r)[1]),
  )
  const across = exactly(softMean(shares, plans, negated(s))[1])
  const own = exactly(enclosedPlan(debiasing.cost, candidate, candidate, primal.own(), r)[0])
  const objective = minus(across, times(HALF, own))

  const parts = inputs.map((input) => ({ ...rowsOf(input.cost, input.measure, dual.rows(input), r), ...input }))
  const rowTerms = parts.map(({ rows, cost }) => minus(rows.value, exactly(cost.error)))
  const pooled = parts[0].pushed.map((_, j) =>
    softMean(
      shares,
      parts.map(({ pushed }) => pushed[j]),
      plus(ONE, r),
    ),
  )
  const least = exactly(minus(softMean(shares, rowTerms, negated(r)), coverOf(pooled, 0, debiasing, dual.own()))[0])

  // Each part is a difference of two exponentials. The greater is taken out, so that a poor witness overflows nothing.
  const logMassAt = (level: Interval) => minus(logScale, perStiffness(level))
  const logRatio = plus(minus(logPower(candidate), logScale), perStiffness(minus(across, own)))
  const ofMass = squared(
    logRatio[0] > 0
      ? times(exp(minus(logPower(candidate), perStiffness(times(HALF, own)))), expm1(negated(logRatio)))
      : times(exp(logMassAt(objective)), expm1(logRatio)),
  )
  const shortfall = negated(expm1(times(TWO, perStiffness(minus(least, objective)))))
  const ofShape = times(exp(times(TWO, logMassAt(least))), shortfall)
  return times(times(HALF, s), plus(ofMass, ofShape))[1]
}
