// The geometry of each pair, worked out once where the pairs have it in common.
import { coarserSides } from '../../../geometry/coarser.js'
import { forbiddenMovesIn, within } from '../../../geometry/forbidden.js'
import { geometryOf } from '../../../geometry/geometry-of.js'
import type { Geometry } from '../../../geometry/geometry.js'
import { rangeOfAllowedMoves } from '../../../geometry/range.js'
import type { Run } from '../../run/run.js'
import { substitutes } from '../../transport/large-epsilon.js'
import { crossingOf, type Crossing } from '../pair.js'
import { blaming, checkMatrixCost, type MatrixProblem } from './problem.js'

/** Up to this many cells, a sweep takes no longer than assessing it. */
export const FEW_CELLS = 2 ** 14

export interface Ground extends Crossing {
  readonly geometry: Geometry
  /** Whether its plans are small, and need no care for a ρ, float32, forbidden moves, a huge ε or a fine grid. */
  readonly isPlain: boolean
}

/** Gives the ground between two of the measures, by their places in the list. */
export function groundsOf(run: Run, problem: MatrixProblem): (row: number, column: number) => Ground {
  const { measures, cost, epsilon, rho, isShared, cells } = problem
  const hasForbiddenMoves = !rho && forbiddenMovesIn(cost, epsilon).length > 0
  /** By the least cost that is read as forbidden, which depends on the pair. */
  const known = new Map<number | undefined, Ground>()
  function groundOf(row: number, column: number): Ground {
    const [alpha, beta] = [measures[row], measures[column]]
    const crossing: Crossing = hasForbiddenMoves ? crossingOf(alpha, beta, cost, epsilon, true) : { cost }
    const shared = isShared ? known.get(crossing.forbidden?.from) : undefined
    if (shared) return { ...shared, refusal: crossing.refusal }
    const geometry = within(crossing.forbidden, geometryOf(alpha.support, beta.support, crossing.cost, epsilon))
    if (hasForbiddenMoves) checkMatrixCost(geometry)
    const isPlain =
      !rho &&
      !run.rough &&
      cells <= FEW_CELLS &&
      rangeOfAllowedMoves(geometry) === Infinity &&
      substitutes(run, geometry)[0].geometry === geometry &&
      !coarserSides(geometry)
    const ground = { ...crossing, geometry, isPlain }
    known.set(crossing.forbidden?.from, ground)
    return ground
  }
  return (row, column) => blaming(problem, row, column, () => groundOf(row, column))
}
