// The definitions that the checker encloses, in 50 digits. None of this is shared with it.
import { big as fromDigits, total } from '../../src/oracle/big.js'
import { combinations } from './dense.js'

export { total }

/** A float's own value, which is not that of its shortest decimal. */
export const big = (value) => fromDigits(value.toPrecision(50))

/** The value of a double-double number. */
export const bigOfPair = ([high, low]) => big(high).plus(big(low))

/** A problem for the oracle, with each number in that way. */
export const inFull = (problem) =>
  JSON.parse(
    JSON.stringify(problem, (key, value) =>
      typeof value === 'number' && key !== 'power' ? value.toPrecision(50) : value,
    ),
  )

export function judgeEnclosure(judge, what, [low, high], truth) {
  // A 50-digit number is itself good to 40 digits or so.
  const doubt = truth.abs().times(1e-35)
  const isHeld = big(low).lte(truth.plus(doubt)) && big(high).gte(truth.minus(doubt))
  judge.holds(`${what} is ${truth}, outside [${low}, ${high}]`, isHeld)
}

/**
 * The objective at each candidate, or `undefined` if one of them is beyond the oracle. The oracle is slow, and slowest
 * where it fails, so equal candidates are evaluated once and none is tried after a failure.
 */
export function objectivesAt(candidates, objectiveAt) {
  const known = new Map()
  for (const masses of candidates) {
    const objective = known.get(String(masses)) ?? objectiveAt(masses)
    if (!objective) return undefined
    known.set(String(masses), objective)
  }
  return candidates.map((masses) => known.get(String(masses)))
}

const pointsOf = ({ axes, points }) => points ?? combinations(axes)

/** C/ε */
export function bigCosts({ support, power = 2, epsilon = 1 }) {
  if (support.cost) return support.cost.map((row) => row.map((cost) => big(Number(cost)).div(big(epsilon))))
  const points = pointsOf(support)
  const between = (x, y) => total(x.map((value, a) => big(value).minus(big(y[a])).pow(2)))
  return points.map((x) => points.map((y) => between(x, y).pow(big(power).div(2)).div(big(epsilon))))
}

/** Whether exp(−C/ε) has a negative eigenvalue, for a symmetric cost matrix. Costs between positions never give it one. */
export function hasIndefiniteKernel({ support, epsilon }) {
  const costs = support.cost?.map((row) => row.map((cost) => big(Number(cost)))) ?? []
  // Scaling K to a unit diagonal keeps the signs of its eigenvalues. The ridge lets a singular K pass.
  const entry = (i, j) => costs[i][i].plus(costs[j][j]).div(2).minus(costs[i][j]).div(big(epsilon)).exp()
  let rest = costs.map((row, i) => row.map((_, j) => entry(i, j).plus(i === j ? 1e-30 : 0)))
  while (rest.length > 0) {
    const [[pivot, ...top], ...below] = rest
    if (!pivot.gt(0)) return true
    rest = below.map(([first, ...row]) => row.map((x, j) => x.minus(first.times(top[j]).div(pivot))))
  }
  return false
}

export function bigLogSumExp(terms) {
  const top = terms.reduce((x, y) => (x.gt(y) ? x : y))
  return top.isFinite()
    ? top.plus(total(terms.map((term) => (term.minus(top).lt(-200) ? big(0) : term.minus(top).exp()))).ln())
    : top
}

export const bigMasses = (masses) => masses.map((mass) => big(mass).div(total(masses.map((x) => big(x)))))

/** `null` is log 0. */
export const bigLogs = (logs) => logs.map((log) => big(log ?? -Infinity))

/** log K x */
export const bigApply = (costs, logs) => costs.map((row) => bigLogSumExp(row.map((cost, j) => logs[j].minus(cost))))

export const bigMean = (masses, value) => total(masses.map((mass, i) => (mass.isZero() ? mass : mass.times(value(i)))))
