import { isRecord, show } from '../../measures/checks.js'
import { showBound } from '../../measures/rounding.js'
import { sum, sumOver } from '../../measures/vectors.js'
import { boundsAt } from './library.js'
import type { Judgement } from './report.js'
import { cellsOf, type Expectation, type VectorRequest } from './vector.js'

type Fields = Readonly<Record<string, unknown>>
type Expecting<C extends Expectation['compare']> = Extract<Expectation, { compare: C }>

const PASSED: Judgement = { status: 'passed' }

const failed = (failure: Extract<Judgement, { status: 'failed' }>['failure'], message: string): Judgement => ({
  status: 'failed',
  failure,
  message,
})

const beyond = (what: string, within: number) => failed('wrong', `${what}; ${within.toExponential(1)} is allowed`)

export const distance = (left: readonly number[], right: readonly number[]): number =>
  sumOver(left.length, (i) => Math.abs(left[i] - right[i]))

/** JSON has no NaN, and most writers put null in its place. */
function flawOf(name: string, value: unknown): Judgement | undefined {
  if (Number.isFinite(value)) return undefined
  if (value === null || typeof value === 'number') return failed('not-finite', `${name} is NaN, infinite or null`)
  return failed(
    'malformed',
    value === undefined ? `the reply has no ${name}` : `${name} is ${show(value)}, not a number`,
  )
}

function judgeNumbers(expect: Expecting<'numbers'>, reply: Fields): Judgement {
  for (const name of ['value', 'transportCost'] as const) {
    const [found, wanted] = [reply[name], expect[name]]
    if (wanted === undefined) continue
    const flaw = flawOf(name, found)
    if (flaw) return flaw
    const error = Math.abs(Number(found) - wanted)
    if (error > expect.within)
      return beyond(`${name} is ${Number(found)}, not ${wanted}: off by ${error.toExponential(1)}`, expect.within)
  }
  return PASSED
}

async function judgeObjective(request: VectorRequest, expect: Expecting<'objective'>, masses: readonly number[]) {
  const total = sum(masses)
  if (!(Math.abs(total - 1) <= expect.massWithin))
    return beyond(`the barycenter has mass ${total}: off by ${Math.abs(total - 1).toExponential(1)}`, expect.massWithin)
  const candidate = masses.map((mass) => mass / total)
  const bounds = await boundsAt(request, candidate)
  const excess = (bounds?.objective ?? Infinity) - expect.leastObjective
  if (excess <= expect.within) return PASSED
  const claim = bounds?.converged ? 'is' : 'could only be proved at most'
  return beyond(`the barycenter's objective ${claim} ${showBound(excess)} above the least`, expect.within)
}

async function judgeBarycenter(
  request: VectorRequest,
  expect: Expecting<'cells' | 'objective'>,
  { barycenter }: Fields,
) {
  const cells = cellsOf(request)
  if (!Array.isArray(barycenter) || barycenter.length !== cells)
    return failed('malformed', `barycenter must be a flat array of ${cells} numbers, but is ${show(barycenter)}`)
  const odd = barycenter.findIndex((mass) => !Number.isFinite(mass) || mass < 0)
  if (odd >= 0)
    return (
      flawOf(`barycenter[${odd}]`, barycenter[odd]) ??
      failed('wrong', `barycenter[${odd}] is ${barycenter[odd]}, a negative mass`)
    )
  if (expect.compare === 'objective') return judgeObjective(request, expect, barycenter)
  const error = distance(barycenter, expect.barycenter)
  return error <= expect.within
    ? PASSED
    : beyond(`the barycenter is off by ${error.toExponential(1)} in L1`, expect.within)
}

function judgeError(expect: Expectation, error: unknown): Judgement {
  if (!isRecord(error) || typeof error.kind !== 'string')
    return failed('malformed', `error must be an object with a kind and a message, but is ${show(error)}`)
  const message = typeof error.message === 'string' ? `${error.kind}: ${error.message}` : error.kind
  if (error.kind === 'Unsupported') return { status: 'skipped', message }
  if (expect.compare === 'refusal')
    return error.kind === expect.kind ? PASSED : failed('error', `expected ${expect.kind}, but got ${message}`)
  return failed(error.kind === 'NotConverged' ? 'not-converged' : 'error', message)
}

/** Whether `reply`, which may be anything at all, meets the expectation. */
export async function judge(request: VectorRequest, expect: Expectation, reply: unknown): Promise<Judgement> {
  if (!isRecord(reply)) return failed('malformed', `a reply must be an object, but this is ${show(reply)}`)
  if (reply.error !== undefined && reply.error !== null) return judgeError(expect, reply.error)
  if (expect.compare === 'refusal') return failed('not-refused', `expected ${expect.kind}, but got an answer`)
  return expect.compare === 'numbers' ? judgeNumbers(expect, reply) : judgeBarycenter(request, expect, reply)
}
