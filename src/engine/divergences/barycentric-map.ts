import type { Mode } from '../../executors/executor.js'
import { invalid } from '../../measures/errors.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { dimensionOf, type Positioned } from '../../measures/positions.js'
import { checkSupport, type Cloud, type Support } from '../../measures/support.js'
import { drive, type Outcome } from '../run/driver.js'
import { checkPairInSpace, errorOfMeans, type InSpace, type InSpaceOptions } from './pair-in-space.js'
import { coordinatesOf, meansNumbers, meansOn } from './plan-means.js'

export interface BarycentricMapOptions<M extends Mode = Mode> extends InSpaceOptions<M> {
  /** The positions to map. Default: the cells of α, empty ones too. */
  readonly at?: Positioned
}

export interface BarycentricMap extends InSpace {
  /** Where each position goes, in their order. */
  readonly images: Cloud
  /** Without `at`: √Σ α_i ‖image_i − true image_i‖² is at most this. */
  readonly mapError?: number
}

function checkPositions(at: Support, dimension: number): Positioned {
  checkSupport('at', at)
  if (at.kind === 'bins') invalid('at must be a grid or a cloud, but is bins, which have no position')
  if (dimensionOf(at) !== dimension)
    invalid(`at has dimension ${dimensionOf(at)} and the measures ${dimension}; they must be equal`)
  return at
}

/**
 * T_αβ(x), the mean of y given x under the entropic plan from α to β, with no plan built.
 * Debiased, it is x + T_αβ(x) − T_αα(x).
 */
export const barycentricMap = <M extends Mode = 'sync', O = BarycentricMapOptions>(
  alpha: Measure<Positioned>,
  beta: Measure<Positioned>,
  options: BarycentricMapOptions<M> & Inferred<O>,
): Outcome<M, WithProof<BarycentricMap, O>> =>
  drive<M, BarycentricMap>(options, () => {
    const pair = checkPairInSpace('barycentricMap', alpha, beta, options, ['at'])
    const { numbers, epsilon, between, solve } = pair
    const dimension = dimensionOf(alpha.support)
    const at = options.at === undefined ? alpha.support : checkPositions(options.at, dimension)
    const [toBeta, toAlpha] = [between(at, beta.support), between(at, alpha.support)]
    return {
      ...pair,
      numbers: Math.max(numbers, meansNumbers(toBeta), meansNumbers(toAlpha)),
      *solve(run) {
        const { summary, marginals, across, own } = yield* solve(run)
        const there = yield* meansOn(run, toBeta, across[1])
        const here = own && (yield* meansOn(run, toAlpha, own[0]))
        const coordinates = here
          ? coordinatesOf(at).map((x, i) => there.coordinates[i] + (x - here.coordinates[i]))
          : there.coordinates
        const result: BarycentricMap = {
          images: { kind: 'cloud', dimension, coordinates },
          ...(options.at === undefined && { mapError: errorOfMeans(summary, epsilon, there, here) }),
          ...summary,
        }
        return { result, ...marginals }
      },
    }
  }) as Outcome<M, WithProof<BarycentricMap, O>>
