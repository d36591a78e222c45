// The request format, version 1. This file checks a request's shape; the library checks what its numbers mean.
import * as v from 'valibot'
import { MAP_METHODS } from '../engine/divergences/pair-in-space.js'
import { REFERENCES } from '../engine/divergences/transport.js'
import { isRecord, show } from '../measures/checks.js'
import { cannotCombine, invalid } from '../measures/errors.js'
import type { Proof } from '../proof/format.js'
import type { Verification } from '../proof/verify.js'
import { EXECUTOR_NAMES } from '../dispatch/executors.js'
import { BARYCENTER_METHODS, DIVERGENCE_METHODS } from '../dispatch/methods.js'

// The library looks at every entry anyway, and names a bad one.
const numbers = v.custom<readonly number[]>(Array.isArray, 'an array of numbers')
const rows = v.custom<readonly (readonly number[])[]>(Array.isArray, 'an array of arrays of numbers')

const costs = v.custom<readonly (readonly (number | 'Infinity')[])[]>(Array.isArray, 'an array of arrays of numbers')

const periods = v.custom<readonly (number | null)[]>(Array.isArray, 'an array with a number or null for each axis')

const support = v.pipe(
  v.strictObject({
    axes: v.optional(rows),
    points: v.optional(rows),
    cost: v.optional(costs),
    periods: v.nullish(periods),
  }),
  v.check(
    (given) => Object.keys(given).filter((key) => key !== 'periods').length === 1,
    'an object with exactly one of axes, points and cost',
  ),
)

// Optional fields may be null, which is how many languages write a missing value.
const common = {
  support,
  measures: rows,
  epsilon: v.nullish(v.number()),
  rho: v.nullish(v.number()),
  tolerance: v.nullish(v.number()),
  maxIterations: v.nullish(v.number()),
  executor: v.nullish(v.picklist(EXECUTOR_NAMES)),
}
const ofBarycenter = { ...common, method: v.nullish(v.picklist(BARYCENTER_METHODS)) }
const weights = v.nullish(numbers)
const damping = v.nullish(v.number())
const proof = v.nullish(v.boolean())

const schema = v.variant('task', [
  v.strictObject({
    task: v.literal('ot'),
    ...common,
    method: v.nullish(v.literal('exact')),
    reference: v.nullish(v.picklist(REFERENCES)),
    proof,
  }),
  v.strictObject({
    task: v.literal('divergence'),
    ...common,
    method: v.nullish(v.picklist(DIVERGENCE_METHODS)),
    proof,
  }),
  v.strictObject({
    task: v.literal('pairwise'),
    ...common,
    method: v.nullish(v.picklist(DIVERGENCE_METHODS)),
    against: v.nullish(rows),
    proof,
  }),
  v.strictObject({
    task: v.literal('map'),
    ...common,
    method: v.nullish(v.picklist(MAP_METHODS)),
    at: v.nullish(rows),
    proof,
  }),
  v.strictObject({ task: v.literal('barycenter'), ...ofBarycenter, damping, weights, proof }),
  v.strictObject({ task: v.literal('certify'), ...ofBarycenter, damping, weights, candidate: numbers }),
  v.strictObject({ task: v.literal('coordinates'), ...ofBarycenter, target: numbers }),
  v.strictObject({
    task: v.literal('verify'),
    ...ofBarycenter,
    damping,
    weights,
    reference: v.nullish(v.picklist(REFERENCES)),
    candidate: v.nullish(numbers),
    value: v.nullish(v.number()),
    proof: v.custom<Readonly<Record<string, unknown>>>(isRecord, 'the object that a reply with proof: true holds'),
  }),
])

export type Request = v.InferOutput<typeof schema>

export interface Failure {
  readonly error: {
    readonly kind: string
    readonly message: string
    /** With `NotConverged`: the results as they stood. */
    readonly last?: Results
  }
}

/** What a result proves of itself. An adapter need give none of it. */
export interface Guarantees {
  readonly gap?: number
  /** With damping: to the exact minimiser, in L1. */
  readonly distance?: number
  readonly errorBound?: number
  /** With `rho`. */
  readonly transportedMass?: number
  readonly tolerance?: number
  /** The least cost that was read as a forbidden move. */
  readonly forbiddenFrom?: number | 'Infinity'
  /** What the bounds rest on, if they do not hold for the problem as given. */
  readonly assumptions?: readonly string[]
  readonly proof?: Proof
}

/** Of task `pairwise`, with a bound and a proof for each entry. */
interface MatrixResults extends Omit<Guarantees, 'proof'> {
  readonly values: readonly (readonly number[])[]
  readonly errorBounds?: readonly (readonly number[])[]
  readonly proof?: readonly (readonly Proof[])[]
}

export type Results =
  | MatrixResults
  | (Guarantees &
      (
        | { readonly value: number; readonly transportCost?: number }
        | { readonly barycenter: readonly number[]; readonly iterations?: number; readonly objective?: number }
        | {
            readonly objective: number
            readonly lowerBound: number
            readonly gap: number
            readonly leastGap?: number
            readonly verdict?: string
            readonly checked?: boolean
          }
        | { readonly images: readonly (readonly number[])[]; readonly mapError?: number }
        | { readonly weights: readonly number[] }
        | {
            readonly gap: number
            readonly assumptions: readonly string[]
            readonly upperBound?: number
            readonly conditional?: Verification
          }
      ))

export type Reply = (Results & { readonly seconds?: number }) | Failure

/** JSON has no infinity, and a bound that became null would read as 0. */
export const asJson = (value: unknown): string =>
  JSON.stringify(value, (_, entry: unknown) => (entry === Infinity || entry === -Infinity ? String(entry) : entry))

export function checkRequest(request: unknown): Request {
  if (!isRecord(request)) invalid(`a request must be a JSON object, but this is ${show(request)}`)
  const parsed = v.safeParse(schema, request, { abortEarly: false })
  if (parsed.success) return parsed.output
  // A misspelt field also shows as a missing one, and the misspelling is the more useful of the two to report.
  const issue = parsed.issues.find(({ expected }) => expected === 'never') ?? parsed.issues[0]
  const field = v.getDotPath(issue)
  if (issue.expected === 'never') {
    const task = String(request.task)
    if (field && schema.options.some(({ entries }) => Object.hasOwn(entries, field)))
      cannotCombine(field, `task '${task}'`)
    invalid(`task ${task} has no field ${show(field)}; remove it or correct its spelling`)
  }
  if (issue.input === undefined) invalid(`${field} is missing`)
  const expected = issue.type === 'custom' || issue.type === 'check' ? issue.message : issue.expected
  return invalid(`${field} must be ${expected}, but is ${show(issue.input)}`)
}
