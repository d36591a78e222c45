import { judge } from './judge.js'
import type { Mishap, VectorResult } from './report.js'
import type { TestVector, VectorRequest } from './vector.js'

export type Exchange = { readonly reply: unknown } | { readonly failure: Mishap; readonly message: string }

/** The implementation under test, whether a function or a process. It is asked one request at a time. */
export type Subject = (request: VectorRequest) => Promise<Exchange>

/** One vector, and what became of it. */
export interface Trial {
  readonly vector: TestVector
  readonly reply: unknown
  readonly result: VectorResult
}

export async function tryVector(subject: Subject, vector: TestVector): Promise<Trial> {
  const { name, request, expect, catches } = vector
  const start = performance.now()
  const exchange = await subject(request)
  const seconds = (performance.now() - start) / 1000
  const reply = 'reply' in exchange ? exchange.reply : undefined
  const judgement =
    'reply' in exchange ? await judge(request, expect, reply) : ({ status: 'failed', ...exchange } as const)
  const evidence = judgement.status === 'failed' && structuredClone({ request, expect, reply, catches })
  return { vector, reply, result: { name, ...judgement, seconds, ...evidence } }
}

export const TIMED_OUT = Symbol('timed out')

export async function inTime<A>(seconds: number, work: Promise<A>): Promise<A | typeof TIMED_OUT> {
  let timer: ReturnType<typeof setTimeout> | undefined
  // A longer delay would overflow, and fire at once.
  const delay = Math.min(seconds * 1000, 2 ** 31 - 1)
  try {
    return await Promise.race([
      work,
      new Promise<typeof TIMED_OUT>((late) => (timer = setTimeout(late, delay, TIMED_OUT))),
    ])
  } finally {
    clearTimeout(timer)
  }
}
