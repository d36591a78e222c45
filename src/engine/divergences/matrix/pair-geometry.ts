// The geometry of each pair, worked out once where the pairs have it in common.
import { coarserSides } from '../../../geometry/coarser.js'
import { forbiddenMovesIn, within } from '../../../geometry/forbidden.js'
import { geometryOf } from '../../../geometry/geometry-of.js'
import type { Geometry } from '../../../geometry/geometry.js'
import { rangeOfAllowedMoves } from '../../../geometry/range.js'
import type { Run } from '../../run/run.js'
import { substitutes } from '../../transport/large-epsilon.js'
import { interpretCost, type InterpretedCost } from '../pair.js'
import { namingPair, checkMatrixCost, type MatrixProblem } from './problem.js'

/** Up to this many cells, a sweep takes no longer than its bounds do, so it pays to sweep several pairs and bound them last. */
export const FEW_CELLS = 2 ** 14

export interface PairGeometry extends InterpretedCost {
  readonly geometry: Geometry
  /** Whether its plans are small, and need no care for a ρ, float32, forbidden moves, a huge ε or a fine grid. */
  readonly isPlain: boolean
}

/** Gives the geometry between two of the measures, by their places in the list. */
export function pairGeometries(run: Run, problem: MatrixProblem): (row: number, column: number) => PairGeometry {
  const { measures, cost, epsilon, rho, isShared, cells } = problem
  const hasForbiddenMoves = !rho && forbiddenMovesIn(cost, epsilon).length > 0
  /** By the least cost that is read as forbidden, which depends on the pair. */
  const known = new Map<number | undefined, PairGeometry>()
  function geometryBetween(row: number, column: number): PairGeometry {
    const [alpha, beta] = [measures[row], measures[column]]
    const interpreted: InterpretedCost = hasForbiddenMoves ? interpretCost(alpha, beta, cost, epsilon, true) : { cost }
    const shared = isShared ? known.get(interpreted.forbidden?.from) : undefined
    if (shared) return { ...shared, refusal: interpreted.refusal }
    const geometry = within(interpreted.forbidden, geometryOf(alpha.support, beta.support, interpreted.cost, epsilon))
    if (hasForbiddenMoves) checkMatrixCost(geometry)
    const isPlain =
      !rho &&
      !run.rough &&
      cells <= FEW_CELLS &&
      rangeOfAllowedMoves(geometry) === Infinity &&
      substitutes(run, geometry)[0].geometry === geometry &&
      !coarserSides(geometry)
    const pair = { ...interpreted, geometry, isPlain }
    known.set(interpreted.forbidden?.from, pair)
    return pair
  }
  return (row, column) => namingPair(problem, row, column, () => geometryBetween(row, column))
}
