import type { Expectation, VectorRequest } from './vector.js'

/** An answer, before it is said how near a reply must come. */
export type Truth =
  | { readonly value: number; readonly transportCost?: number }
  | { readonly barycenter: readonly number[] }
  | { readonly leastObjective: number }

/** `numbers` is a share of the greatest of ε and the results, `cells` an L1 distance, `objective` a share of ε. */
export const TOLERANCES = {
  plain: { numbers: 1e-6, cells: 1e-6, objective: 1e-3 },
  strict: { numbers: 1e-8, cells: 1e-8, objective: 1e-6 },
  // A gap of 1e-10 ε proves that distance for any λ from 0.02 up.
  damped: { numbers: 1e-8, cells: 1e-4, objective: 1e-6 },
  unbalanced: { numbers: 1e-8, cells: 1e-4, objective: 1e-6 },
} as const

export type Rigour = keyof typeof TOLERANCES

const rounded = (bound: number) => Number(bound.toPrecision(2))

export function expecting(truth: Truth, epsilon: number, rigour: Rigour): Expectation {
  const { numbers, cells, objective } = TOLERANCES[rigour]
  if ('barycenter' in truth) return { compare: 'cells', ...truth, within: cells }
  if ('leastObjective' in truth)
    return { compare: 'objective', ...truth, within: rounded(objective * epsilon), massWithin: objective }
  const scale = Math.max(epsilon, Math.abs(truth.value), Math.abs(truth.transportCost ?? 0))
  return { compare: 'numbers', ...truth, within: rounded(numbers * scale) }
}

/** Debiased and product barycenters are ill-conditioned: two good answers can differ a lot cell by cell. */
export const isJudgedByObjective = (request: VectorRequest): boolean =>
  request.task === 'barycenter' && request.method !== 'ibp'

/** For a debiased or product barycenter, and for the rest. With a large ρ, rounding keeps a gap over 1e-10 ε. */
const ASKED = { strict: [1e-7, 1e-11], damped: [1e-10, 1e-10], unbalanced: [1e-9, 1e-10] }

/** The default tolerances of the request format do for `plain`. A strict request has to ask for more. */
export const askingFor = (request: VectorRequest, rigour: Rigour): VectorRequest =>
  rigour === 'plain' ? request : { ...request, tolerance: ASKED[rigour][isJudgedByObjective(request) ? 0 : 1] }
