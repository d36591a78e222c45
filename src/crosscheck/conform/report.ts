import type { Request } from '../request.js'
import type { Expectation } from './vector.js'

/** The ways in which an adapter can fail to give any reply. */
export type Mishap = 'crash' | 'timeout' | 'stray-output' | 'malformed'

export type Judgement =
  | { readonly status: 'passed' }
  | { readonly status: 'skipped'; readonly message: string }
  | {
      readonly status: 'failed'
      readonly failure: Mishap | 'wrong' | 'not-finite' | 'not-converged' | 'error' | 'not-refused'
      readonly message: string
    }

export type VectorResult = Judgement & {
  readonly name: string
  readonly seconds: number
  /** The last four fields come with a failure, so that it can be replayed. */
  readonly request?: Request
  readonly expect?: Expectation
  readonly reply?: unknown
  readonly catches?: string
}

export interface Diagnosis {
  /** A fixed name, such as `weights-ignored`. */
  readonly cause: string
  readonly message: string
  /** The failures that it accounts for. */
  readonly vectors: readonly string[]
}

export interface ConformReport {
  readonly formatVersion: 1
  /** Nothing failed, and something passed. */
  readonly ok: boolean
  readonly counts: Readonly<Record<Judgement['status'], number>>
  readonly diagnoses: readonly Diagnosis[]
  /** In the random mode a failure comes last, shrunk. */
  readonly results: readonly VectorResult[]
  /** Of the random mode. */
  readonly seed?: number
}

export function reportOf(results: readonly VectorResult[], diagnoses: readonly Diagnosis[]): ConformReport {
  const counts = { passed: 0, failed: 0, skipped: 0 }
  for (const { status } of results) counts[status]++
  return { formatVersion: 1, ok: counts.failed === 0 && counts.passed > 0, counts, diagnoses, results }
}
