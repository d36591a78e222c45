import type { Executor, Mode } from '../../executors/executor.js'
import { fromLogs } from '../../fields/algebra.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Geometry } from '../../geometry/geometry.js'
import { checkOptions, isRecord, show, type Vector } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import { occupiedPart, pick } from '../../measures/occupied.js'
import { checkSupport, sizeOf, type Support } from '../../measures/support.js'
import { extremes, integrate, sum } from '../../measures/vectors.js'
import { drive, type Outcome } from '../run/driver.js'
import { sinkhornNumbers } from '../run/footprint.js'
import type { Run, Steps } from '../run/run.js'
import { substitutes } from '../transport/large-epsilon.js'
import { potentialOn } from '../transport/potentials.js'
import type { Transport } from './transport.js'

/** −ε log Σ_j masses_j exp((potential_j − C_ij)/ε) on the geometry's rows. */
function* softTransform(run: Run, geometry: Geometry, masses: Vector, potential: Vector): Steps<Float64Array> {
  const columns = occupiedPart(masses)
  const mean = integrate(masses, potential) / sum(masses)
  const centred = pick(columns.cells, masses.length, (cell) => potential[cell] - mean)
  const [least, greatest] = extremes(centred)
  const transform = new Float64Array(sizeOf(geometry.rows)).fill(-mean)
  for (const node of substitutes(run, geometry, greatest - least)) {
    const scaling = fromLogs(columns.logMasses().map((log, j) => log + centred[j] / node.geometry.epsilon))
    const values = yield* potentialOn('rows', run, node.geometry, scaling, columns.cells)
    values.forEach((value, i) => (transform[i] += node.weight * value))
  }
  return transform
}

/** The potentials f and g of a solved transport problem at any other positions, by Sinkhorn's equations. */
export const potentialsAt = <M extends Mode = 'sync'>(
  solution: Transport,
  support: Support,
  options: { readonly executor?: Executor<M> } = {},
): Outcome<M, readonly [Vector, Vector]> =>
  drive(options, () => {
    checkOptions('potentialsAt', options, ['executor'])
    if (!isRecord(solution) || !isRecord(solution.problem))
      invalid(`solution must be a result of transport, but is ${show(solution)}`)
    const { measures, epsilon, power, rho } = solution.problem
    if (power === undefined)
      invalid('a cost matrix says nothing of other positions; solve on a grid or a cloud instead')
    checkSupport('support', support)
    const geometries = measures.map((side) => geometryOf(support, side.support, { power }, epsilon))
    return {
      tolerance: Infinity,
      numbers: Math.max(...geometries.map(sinkhornNumbers)),
      *solve(run) {
        const f = yield* softTransform(run, geometries[1], measures[1].masses, solution.potentials[1])
        const g = yield* softTransform(run, geometries[0], measures[0].masses, solution.potentials[0])
        const drawn = (transform: Float64Array, { masses }: Measure) =>
          rho ? transform.map((x) => (rho / (rho + epsilon)) * (x - epsilon * Math.log(sum(masses)))) : transform
        return { result: [drawn(f, measures[1]), drawn(g, measures[0])] as const, reached: 0 }
      },
    }
  })
