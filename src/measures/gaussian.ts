import type { Either } from 'fp-ts/lib/Either.js'
import { checkNumbers, checkRows, isRecord, show, type Numbers } from './checks.js'
import { attempt, invalid, type Refusal } from './errors.js'
import { namedNormalize, type Measure } from './measure.js'
import type { Moments } from './moments.js'
import { coordinateAlong, logCellVolumes } from './positions.js'
import { checkSupport, sizeOf, type Grid } from './support.js'
import { extremes, sumOver, tabulate } from './vectors.js'

/** N(mean, covariance), with a positive definite covariance. */
export interface Gaussian extends Moments {
  readonly kind: 'gaussian'
}

/** All the mass at one point. */
export interface Dirac {
  readonly kind: 'dirac'
  readonly mean: readonly number[]
}

/** L with L Lᵀ = covariance. Refuses a matrix that is not symmetric positive definite. */
function choleskyOf(name: string, covariance: readonly Numbers[]): number[][] {
  const factor = covariance.map((): number[] => [])
  covariance.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const scale = Math.sqrt(Math.abs(row[i])) * Math.sqrt(Math.abs(covariance[j][j]))
      if (Math.abs(row[j] - covariance[j][i]) > 1e-12 * scale) {
        invalid(`${name} must be symmetric, but has ${row[j]} at [${i}][${j}] and ${covariance[j][i]} at [${j}][${i}]`)
      }
      const rest = row[j] - sumOver(j, (k) => factor[i][k] * factor[j][k])
      if (j === i && !(rest > 0)) invalid(`${name} must be positive definite, but its pivot ${i} is ${rest}`)
      factor[i][j] = j < i ? rest / factor[j][j] : Math.sqrt(rest)
    }
  })
  return factor
}

function checked(prefix: string, givenMean: unknown, givenCovariance: unknown): Gaussian {
  const mean = Array.from(checkNumbers(`${prefix}mean`, givenMean))
  const covariance = checkRows(`${prefix}covariance`, givenCovariance).map((row) => Array.from(row))
  if (covariance.length !== mean.length || covariance[0].length !== mean.length) {
    invalid(
      `${prefix}covariance is ${covariance.length}×${covariance[0].length}, but the mean has ${mean.length} coordinates`,
    )
  }
  choleskyOf(`${prefix}covariance`, covariance)
  return { kind: 'gaussian', mean, covariance }
}

/** From a mean and a covariance matrix, or on the line from two numbers: the mean and the variance (not σ). */
export const gaussian = (mean: number | Numbers, covariance: number | readonly Numbers[]): Either<Refusal, Gaussian> =>
  attempt(() =>
    checked('', typeof mean === 'number' ? [mean] : mean, typeof covariance === 'number' ? [[covariance]] : covariance),
  )

export function checkGaussian(name: string, value: Gaussian): Gaussian {
  if (!isRecord(value) || value.kind !== 'gaussian')
    invalid(`${name} must come from gaussian(mean, covariance), but is ${show(value)}`)
  return checked(`${name}.`, value.mean, value.covariance)
}

/** The density at each cell times the cell's volume, scaled to mass 1. The grid should be wide and fine enough. */
export const discretize = (of: Gaussian, support: Grid): Either<Refusal, Measure<Grid>> =>
  attempt(() => {
    const { mean, covariance } = checkGaussian('gaussian', of)
    if (checkSupport('support', support).kind !== 'grid' || support.axes.length !== mean.length) {
      invalid(`support must be a grid of ${mean.length} axes, as many as the Gaussian has`)
    }
    const factor = choleskyOf('covariance', covariance)
    const coordinates = mean.map((_, axis) => coordinateAlong(support, axis))
    const logVolumes = logCellVolumes(support)
    const whitened = mean.map(() => 0)
    const logs = tabulate(sizeOf(support), (cell) => {
      factor.forEach((row, i) => {
        whitened[i] = (coordinates[i](cell) - mean[i] - sumOver(i, (k) => row[k] * whitened[k])) / row[i]
      })
      return logVolumes[cell] - sumOver(mean.length, (i) => whitened[i] ** 2) / 2
    })
    const [, greatest] = extremes(logs)
    return {
      support,
      masses: namedNormalize(
        'the density',
        logs.map((log) => Math.exp(log - greatest)),
      ),
    }
  })
