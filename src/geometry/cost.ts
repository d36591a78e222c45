import { checkKeys, checkRows, show, type Numbers } from '../measures/checks.js'
import { invalid, refuse } from '../measures/errors.js'
import { extremes } from '../measures/vectors.js'

/** ‖x − y‖^power with 0 < power ≤ 2, or a matrix with a row for each cell of the first measure. `Infinity` forbids a move. */
export type Cost = { readonly power: number } | { readonly matrix: readonly Numbers[] }

export function checkCost(cost: Cost | undefined): Cost {
  if (cost === undefined) return { power: 2 }
  checkKeys('cost', cost, ['power', 'matrix'])
  if (Object.keys(cost).length !== 1) invalid('cost must be either { power } or { matrix }')
  if ('matrix' in cost) return { matrix: checkRows('cost', cost.matrix, true) }
  if (!(typeof cost.power === 'number' && cost.power > 0 && cost.power <= 2)) {
    invalid(
      `the cost's power is ${show(cost.power)}, but must be above 0 and at most 2: ` +
        'beyond 2 the kernel is not positive semi-definite. Pass other costs as a matrix',
    )
  }
  return { power: cost.power }
}

/** For a problem with a ρ, where no move has to be made and so none need be forbidden. */
export function checkPayable(cost: Cost): Cost {
  if ('matrix' in cost && cost.matrix.some((row) => extremes(row)[1] === Infinity)) {
    refuse(
      'Unsupported',
      'cost holds Infinity, which rho does not take; a move that costs 100 (2 rho + epsilon) more than the others is as good as forbidden',
    )
  }
  return cost
}
