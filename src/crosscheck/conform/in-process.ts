import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { show } from '../../measures/checks.js'
import { invalid, refusalOf, type Refusal } from '../../measures/errors.js'
import type { Request } from '../request.js'
import { planOf, type ConformOptions } from './options.js'
import type { ConformReport } from './report.js'
import { runPlan } from './run.js'
import { inTime, TIMED_OUT, type Subject } from './trial.js'

/** Returns a reply of the request format, or a promise of one. A typed array will do for a barycenter. */
export type Adapter = (request: Request) => unknown

const withPlainArrays = (_key: string, value: unknown) =>
  ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value

/** Both ways the data is copied, so the adapter may change its request and reuse its arrays. */
const subjectOf =
  (adapter: Adapter, timeout: number): Subject =>
  async (request) => {
    try {
      const reply = await inTime(timeout, Promise.resolve(adapter(structuredClone(request))))
      if (reply === TIMED_OUT) return { failure: 'timeout', message: `no reply in ${timeout} s` }
      return { reply: JSON.parse(JSON.stringify(reply ?? null, withPlainArrays)) }
    } catch (thrown) {
      return { failure: 'crash', message: `it threw ${thrown instanceof Error ? String(thrown) : show(thrown)}` }
    }
  }

/** Checks a function as `debiased-sinkhorn conform` checks a command. A `Left` means bad arguments: read `ok`. */
export const conform =
  (adapter: Adapter, options: ConformOptions = {}): TaskEither<Refusal, ConformReport> =>
  async () => {
    try {
      if (typeof adapter !== 'function') invalid(`adapter must be a function, but is ${show(adapter)}`)
      const plan = planOf(options)
      return E.right(await runPlan(subjectOf(adapter, plan.timeout), plan))
    } catch (thrown) {
      return E.left(refusalOf(thrown))
    }
  }
