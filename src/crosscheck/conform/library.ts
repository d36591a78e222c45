// What the runner asks of this package's own solvers. No stored answer comes from here.
import { answer } from '../answer.js'
import { isJudgedByObjective, type Truth } from './tolerances.js'
import { cellsOf, type VectorRequest } from './vector.js'

/** F(candidate) from above and the least F from below. Both hold even where the solves behind them fell short. */
export async function boundsAt(request: VectorRequest, candidate: readonly number[]) {
  const reply = await answer({ ...request, task: 'certify', candidate })
  const results = 'error' in reply ? reply.error.last : reply
  return results && 'lowerBound' in results ? { ...results, converged: results === reply } : undefined
}

/** Undefined where the request is refused, or is not solved to its tolerance. */
export async function truthOf(request: VectorRequest): Promise<Truth | undefined> {
  if (isJudgedByObjective(request)) {
    const cells = cellsOf(request)
    const uniform = Array.from({ length: cells }, () => 1 / cells)
    const bounds = await boundsAt(request, uniform)
    return bounds?.converged ? { leastObjective: bounds.lowerBound } : undefined
  }
  const reply = await answer(request)
  if ('barycenter' in reply) return { barycenter: reply.barycenter }
  if (!('value' in reply)) return undefined
  return request.task === 'ot' ? { value: reply.value, transportCost: reply.transportCost } : { value: reply.value }
}
