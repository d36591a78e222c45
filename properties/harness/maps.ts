// Maps by their definition, from the 50-digit plan, and the errors that results promise to bound.
import { barycentricMap, positionGradients } from '../../src/index.js'
import { cooledStart, occupiedRows, solveScalings } from '../../src/oracle/newton.js'
import { integral, sum, transpose } from './dense.js'
import { big, bigLogSumExp, bigMasses, total } from './fifty-digits.js'

export const MAP_METHODS = ['debiased', 'plain']

export const mapping = (alpha, beta, options) => (executor) => barycentricMap(alpha, beta, { ...options, executor })

export const differentiating = (alpha, beta, options) => (executor) =>
  positionGradients(alpha, beta, { ...options, executor })

export const asPoints = (coordinates, dimension) =>
  Array.from({ length: coordinates.length / dimension }, (_, i) =>
    Array.from(coordinates.subarray(i * dimension, (i + 1) * dimension)),
  )

export const imagesOf = ({ images }) => asPoints(images.coordinates, images.dimension)

export const distancesBetween = (xs, ys) => xs.map((x, i) => Math.hypot(...x.map((value, a) => value - ys[i][a])))

export function rootMeanSquare(masses, lengths) {
  const longest = Math.max(...lengths.filter((_, i) => masses[i] > 0)) || 1
  const squares = lengths.map((length) => (length / longest) ** 2)
  return longest * Math.sqrt(integral(masses, squares) / sum(masses))
}

/** Of the box round the points with mass. */
export const diagonalOf = ({ points, masses }) =>
  Math.hypot(...transpose(points.filter((_, i) => masses[i] > 0)).map((xs) => Math.max(...xs) - Math.min(...xs)))

/** x ↦ the mean of y given x under the optimal plan between two `{ points, masses }`. */
function plainMap(from, to, { epsilon, cost: { power } }) {
  const squared = (x, y) => total(x.map((value, a) => big(value).minus(big(y[a])).pow(2)))
  const costOf = (x, y) => squared(x, y).pow(power / 2)
  const [scale, others] = [big(epsilon), bigMasses(Array.from(from.masses))]
  // The oracle gives the scaling of its rows, so the targets are those.
  const costs = to.points.map((y) => from.points.map((x) => costOf(x, y)))
  const { cost, kernel, alpha } = occupiedRows(costs, bigMasses(Array.from(to.masses)), scale)
  const { a } = solveScalings(kernel, alpha, others, cooledStart(cost, alpha, others, scale))
  const targets = to.points.filter((_, j) => to.masses[j] > 0)
  return (x) => {
    const logs = targets.map((y, j) => a[j].ln().minus(costOf(x, y).div(scale)))
    const logSum = bigLogSumExp(logs)
    const shares = logs.map((log) => log.minus(logSum).exp())
    return x.map((_, axis) => total(targets.map((y, j) => shares[j].times(big(y[axis])))).toNumber())
  }
}

export function trueMap(from, to, options) {
  const across = plainMap(from, to, options)
  if (options.method === 'plain') return across
  const own = plainMap(from, from, options)
  return (x) => {
    const [there, here] = [across(x), own(x)]
    return x.map((value, axis) => there[axis] + (value - here[axis]))
  }
}
