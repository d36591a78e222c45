import fc from 'fast-check'
import { diagnose } from './diagnose.js'
import { truthOf } from './library.js'
import { selected, type Plan } from './options.js'
import { KINDS, randomRequests } from './random-requests.js'
import { reportOf, type ConformReport } from './report.js'
import { expecting } from './tolerances.js'
import { tryVector, type Subject, type Trial } from './trial.js'
import { formOf, problemOf, type VectorRequest } from './vector.js'

/** Each costs the whole time limit, so shrinking ends after this many. */
const MAX_TIMEOUTS = 8

/** Tries `count` requests, up to the first failure, and shrinks that. The answers come from this package's solvers. */
export async function runRandom(subject: Subject, plan: Plan, count: number): Promise<ConformReport> {
  const rigour = plan.sets.includes('strict') ? 'strict' : 'plain'
  const requests = randomRequests(selected(KINDS, plan), rigour)
  // Many drafts come to one request, above all while shrinking.
  const asked = new Map<string, Trial>()
  const beforeFailure: Trial[] = []
  let smallest: Trial | undefined
  let timeouts = 0

  async function ask(request: VectorRequest): Promise<Trial> {
    const truth = await truthOf(request)
    if (!truth) throw new fc.PreconditionFailure()
    const name = `random/${problemOf(request)}/${formOf(request)}/${asked.size + 1}`
    const trial = await tryVector(subject, { name, request, expect: expecting(truth, request.epsilon, rigour) })
    asked.set(JSON.stringify(request), trial)
    if (trial.result.status === 'failed' && trial.result.failure === 'timeout') timeouts++
    return trial
  }

  async function holds(request: VectorRequest): Promise<boolean> {
    if (timeouts >= MAX_TIMEOUTS) return true
    const trial = asked.get(JSON.stringify(request)) ?? (await ask(request))
    if (trial.result.status === 'failed') smallest = trial
    else if (!smallest) beforeFailure.push(trial)
    return trial.result.status !== 'failed'
  }

  // fast-check would take an exception, such as a command that no longer starts, for a counterexample.
  const { errorInstance, failed } = await fc.check(fc.asyncProperty(requests, holds), {
    numRuns: count,
    seed: plan.seed,
    unbiased: true,
  })
  if (failed && !smallest) throw errorInstance
  const names = smallest ? [smallest.vector.name] : []
  const diagnoses = (await diagnose([...asked.values()]))
    .filter(({ vectors }) => vectors.includes(names[0]))
    .map((diagnosis) => ({ ...diagnosis, vectors: names }))
  const results = [...beforeFailure, ...(smallest ? [smallest] : [])].map(({ result }) => result)
  results.forEach((result) => plan.onResult(result))
  return { ...reportOf(results, diagnoses), seed: plan.seed }
}
