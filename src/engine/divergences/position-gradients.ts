import type { Mode } from '../../executors/executor.js'
import type { Vector } from '../../measures/checks.js'
import { cannotCombine } from '../../measures/errors.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { dimensionOf, type Positioned } from '../../measures/positions.js'
import { sum } from '../../measures/vectors.js'
import { drive, type Outcome } from '../run/driver.js'
import { inTurn } from '../run/loop.js'
import { checkPairInSpace, errorOfMeans, type InSpace, type InSpaceOptions } from './pair-in-space.js'
import { coordinatesOf, meansOn } from './plan-means.js'

export type PositionGradientsOptions<M extends Mode = Mode> = InSpaceOptions<M>

export interface PositionGradients extends InSpace {
  /** Of `value` in the positions of α and of β, each laid out like a cloud's `coordinates`. 0 at an empty point. */
  readonly gradients: readonly [Vector, Vector]
  /** On either side, Σ_i ‖gradient_i − true gradient_i‖ is at most this. */
  readonly gradientError: number
}

/** ∇_{x_i} S_ε = 2 α_i (T_αα(x_i) − T_αβ(x_i)), and ∇_{x_i} OT^⊗ = 2 α_i (x_i − T_αβ(x_i)). */
export const positionGradients = <M extends Mode = 'sync', O = PositionGradientsOptions>(
  alpha: Measure<Positioned>,
  beta: Measure<Positioned>,
  options: PositionGradientsOptions<M> & Inferred<O>,
): Outcome<M, WithProof<PositionGradients, O>> =>
  drive<M, PositionGradients>(options, () => {
    const { epsilon, power, between, solve, ...job } = checkPairInSpace('positionGradients', alpha, beta, options, [])
    if (power !== 2) cannotCombine(`cost { power: ${power} }`, 'positionGradients', 'Use the squared distance')
    const [measures, dimension] = [[alpha, beta], dimensionOf(alpha.support)]
    return {
      ...job,
      *solve(run) {
        const { summary, marginals, across, own } = yield* solve(run)
        const [first, second] = yield* inTurn(measures, function* ({ support, masses }, side) {
          const there = yield* meansOn(run, between(support, measures[1 - side].support), across[1 - side])
          const here = own && (yield* meansOn(run, between(support, support), own[side]))
          const total = sum(masses)
          const gradient = (here?.coordinates ?? coordinatesOf(support)).map(
            (x, i) => ((2 * masses[Math.floor(i / dimension)]) / total) * (x - there.coordinates[i]),
          )
          const rounding = 4 * Number.EPSILON * sum(gradient.map(Math.abs))
          return { gradient, error: 2 * errorOfMeans(summary, epsilon, there, here) + rounding }
        })
        const result: PositionGradients = {
          gradients: [first.gradient, second.gradient],
          gradientError: Math.max(first.error, second.error),
          ...summary,
        }
        return { result, ...marginals }
      },
    }
  }) as Outcome<M, WithProof<PositionGradients, O>>
