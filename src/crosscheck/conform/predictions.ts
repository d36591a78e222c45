// What an otherwise correct implementation would answer with one fault.
import { sumOver } from '../../measures/vectors.js'
import { negativeEntropy } from '../conventions.js'
import { costMatrix, mapEntries } from './costs.js'
import { truthOf } from './library.js'
import type { Truth } from './tolerances.js'
import { cellsOf, type VectorRequest } from './vector.js'

/** The problem that was solved in place of the one asked, and the answer to it where that is not the library's. */
export interface Prediction {
  readonly request: VectorRequest
  readonly truth?: Truth
}

/** Causes that need the whole cost matrix are not tried on more cells than this. */
export const MAX_DENSE_CELLS = 256

async function transportOf({ support, measures, epsilon }: VectorRequest, first = 0, second = 1) {
  const truth = await truthOf({ task: 'ot', support, measures: [measures[first], measures[second]], epsilon })
  return { value: NaN, transportCost: NaN, ...truth }
}

/** The same request with the costs of another support. Cell volumes stay those of its own grid. */
export async function on(request: VectorRequest, support: VectorRequest['support']): Promise<Prediction> {
  if (request.task !== 'ot' || request.reference !== 'lebesgue') return { request: { ...request, support } }
  const { value, transportCost } = await transportOf({ ...request, support })
  const shift = { value: NaN, ...(await truthOf(request)) }.value - (await transportOf(request)).value
  return { request, truth: { value: value + shift, transportCost } }
}

export function withCosts(request: VectorRequest, change: (cost: number, greatest: number) => number) {
  if (cellsOf(request) > MAX_DENSE_CELLS) return undefined
  const cost = costMatrix(request.support)
  const greatest = Math.max(...cost.map((row) => Math.max(...row)))
  return on(request, { cost: mapEntries(cost, (entry) => change(entry, greatest)) })
}

export function withHalfTheCost(request: VectorRequest): Promise<Prediction> {
  const { axes, points = [], cost } = request.support
  if (cost) return on(request, { cost: mapEntries(cost, (entry) => entry / 2) })
  const nearer = mapEntries(axes ?? points, (x) => x * Math.SQRT1_2)
  return on(request, axes ? { axes: nearer } : { points: nearer })
}

export async function withoutEntropy(request: VectorRequest): Promise<Prediction | undefined> {
  if (request.task === 'barycenter') return undefined
  const { transportCost } = await transportOf(request)
  if (request.task === 'ot') return { request, truth: { value: transportCost, transportCost } }
  const own = (await transportOf(request, 0, 0)).transportCost + (await transportOf(request, 1, 1)).transportCost
  return { request, truth: { value: transportCost - own / 2 } }
}

export async function withPlainEntropy(request: VectorRequest): Promise<Prediction | undefined> {
  if (request.task !== 'ot') return undefined
  const { value, transportCost } = await transportOf(request)
  const shift = request.epsilon * sumOver(2, (k) => negativeEntropy(request.measures[k]))
  return { request, truth: { value: value + shift, transportCost } }
}

export async function withoutDebiasing(request: VectorRequest): Promise<Prediction | undefined> {
  if (request.task === 'divergence') return { request, truth: { value: (await transportOf(request)).value } }
  if (request.task === 'ot' || (request.method ?? 'debiased') !== 'debiased') return undefined
  return { request: { ...request, method: 'ibp' } }
}

export function withOtherReference(request: VectorRequest): Prediction | undefined {
  if (request.task === 'ot') return { request: { ...request, reference: 'product' } }
  return request.task === 'barycenter' && request.method === 'product'
    ? { request: { ...request, method: 'ibp' } }
    : undefined
}
