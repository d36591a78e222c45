import { costFunction, type Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import { MAX_CELLS, sizeOf } from '../../measures/support.js'
import { sum, tabulate } from '../../measures/vectors.js'
import type { Potentials } from '../transport/potentials.js'

export function checkPlanSize({ rows, columns }: Geometry): void {
  if (sizeOf(rows) * sizeOf(columns) > MAX_CELLS) {
    refuse(
      'TooLarge',
      `the plan would be ${sizeOf(rows)}×${sizeOf(columns)}; the limit is ${MAX_CELLS} entries. Use the potentials`,
    )
  }
}

/** π = exp((f ⊕ g − C)/ε) · α ⊗ β, with α and β at mass 1, times `mass`. */
export function planOf(
  geometry: Geometry,
  alpha: Vector,
  beta: Vector,
  { f, g }: Potentials,
  mass = 1,
): Float64Array[] {
  const cost = costFunction(geometry)
  const [logAlpha, logBeta] = [alpha.map(Math.log), beta.map(Math.log)]
  const logTotal = Math.log(sum(alpha) * sum(beta)) - Math.log(mass)
  return Array.from(logAlpha, (logMass, i) =>
    tabulate(beta.length, (j) =>
      Math.exp((f[i] + g[j] - cost(i, j)) / geometry.epsilon + logMass + logBeta[j] - logTotal),
    ),
  )
}
