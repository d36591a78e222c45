// The vector format, version 1. spec/vectors/schema.json says the same to other languages.
import type { Request } from '../request.js'

export const SETS = ['core', 'strict', 'large', 'refusals', 'damped', 'unbalanced', 'circles'] as const

export type SetName = (typeof SETS)[number]

/** The sets that turn on an optional field of a request, which an adapter may never have heard of. */
export const FIELD_OF_SET: Readonly<Partial<Record<SetName, string>>> = {
  damped: 'damping',
  unbalanced: 'rho',
  circles: 'periods',
}

export type Expectation =
  /** `within` bounds each absolute difference. */
  | { readonly compare: 'numbers'; readonly value: number; readonly transportCost?: number; readonly within: number }
  /** `within` bounds the L1 distance. */
  | { readonly compare: 'cells'; readonly barycenter: readonly number[]; readonly within: number }
  /** `within` bounds F(answer) − `leastObjective`, and `massWithin` how far the answer's mass is from 1. */
  | {
      readonly compare: 'objective'
      readonly leastObjective: number
      readonly within: number
      readonly massWithin: number
    }
  | { readonly compare: 'refusal'; readonly kind: 'InvalidInput' }

/** Well formed, unless the vector expects a refusal. */
export type VectorRequest = Extract<Request, { task: 'ot' | 'divergence' | 'barycenter' }> & {
  readonly epsilon: number
  /** No vector forbids a move. */
  readonly support: { readonly cost?: Rows }
}

type Rows = readonly (readonly number[])[]

export interface TestVector {
  readonly name: string
  readonly request: VectorRequest
  readonly expect: Expectation
  /** The fault that it is there to catch, in words. Random requests have none. */
  readonly catches?: string
}

/** A JSON module, since this folder may not read files. The path holds from src and from dist alike. */
export async function loadSet(set: SetName): Promise<readonly TestVector[]> {
  const { href } = new URL(`../../../spec/vectors/${set}.json`, import.meta.url)
  const file = (await import(href, { with: { type: 'json' } })) as { default: { vectors: TestVector[] } }
  return file.default.vectors
}

/** What a request asks for, as names spell it. */
export function problemOf(request: VectorRequest): string {
  if (request.task === 'ot') return `ot/${request.reference ?? 'product'}`
  return request.task === 'barycenter' ? `barycenter/${request.method ?? 'debiased'}` : request.task
}

export const isDamped = (request: VectorRequest): request is VectorRequest & { task: 'barycenter' } =>
  request.task === 'barycenter' && Boolean(request.damping)

export const formOf = ({ support }: VectorRequest): string =>
  support.axes ? 'grid' : support.points ? 'cloud' : 'matrix'

/** How many cells a barycenter has. */
export const cellsOf = ({ support, measures }: VectorRequest): number => (support.cost ?? measures)[0].length
