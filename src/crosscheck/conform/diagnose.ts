// A cause is named only where it predicts the adapter's answers, the right ones as well as the wrong ones.
import { CAUSES, type Cause } from './causes.js'
import { judge } from './judge.js'
import { truthOf } from './library.js'
import type { Diagnosis } from './report.js'
import { isEarlyIterate, STOPPED_EARLY } from './stopped-early.js'
import { expecting } from './tolerances.js'
import type { Trial } from './trial.js'
import { isDamped, problemOf } from './vector.js'

/** How many wrong answers a cause must explain for each answer that goes against it. */
const ODDS = 4

const NO_FAULT: Pick<Cause, 'predict'> = { predict: (request) => ({ request }) }

const failedAs = (failure: string) => (trial: Trial) =>
  trial.result.status === 'failed' && trial.result.failure === failure
const isWrong = failedAs('wrong')
const namesOf = (trials: readonly Trial[]) => trials.map(({ vector }) => vector.name)

/** Trials that one piece of code is likely to have answered. A fault may lie in one such piece alone. */
function groupsOf(trials: readonly Trial[]): Trial[][] {
  const groups = new Map<string, Trial[]>()
  for (const trial of trials) {
    const { request, expect } = trial.vector
    if (expect.compare === 'refusal' || !(isWrong(trial) || trial.result.status === 'passed')) continue
    // No cause says what it would make of these.
    if (request.rho || request.support.periods) continue
    const key = `${problemOf(request)} ${request.support.cost ? 'matrix' : 'positions'} ${isDamped(request)}`
    groups.set(key, [...(groups.get(key) ?? []), trial])
  }
  return [...groups.values()].filter((group) => group.some(isWrong))
}

/** Undefined where the cause predicts nothing. */
async function fits({ predict }: Pick<Cause, 'predict'>, { vector, reply }: Trial): Promise<boolean | undefined> {
  const prediction = await predict({ ...vector.request, tolerance: null })
  const truth = prediction && (prediction.truth ?? (await truthOf(prediction.request)))
  if (!prediction || !truth || Object.values(truth).some(Number.isNaN)) return undefined
  const { request } = prediction
  return (await judge(request, expecting(truth, request.epsilon, 'plain'), reply)).status === 'passed'
}

/** A miss of a strict tolerance alone would fit every cause that happens to change nothing. */
async function isPlainlyWrong(trial: Trial): Promise<boolean> {
  if (!isWrong(trial)) return false
  return trial.vector.request.tolerance === undefined || (await fits(NO_FAULT, trial)) === false
}

async function explainedBy(cause: Cause, wrong: readonly Trial[], passed: readonly Trial[]): Promise<Trial[]> {
  const explained: Trial[] = []
  let against = 0
  for (const [i, trial] of [...wrong, ...passed].entries()) {
    const fit = await fits(cause, trial)
    if (fit === false) against++
    if (fit && i < wrong.length) explained.push(trial)
    const mostPossible = explained.length + Math.max(0, wrong.length - i - 1)
    if (mostPossible === 0 || mostPossible < ODDS * against) return []
  }
  return explained
}

function earlyIteratesAmong(wrong: readonly Trial[]): Trial[] {
  const early: Trial[] = []
  let against = 0
  for (const trial of wrong) {
    if (isEarlyIterate(trial)) early.push(trial)
    else if (wrong.length - ++against < ODDS * against) return []
  }
  return early
}

interface Finding {
  readonly cause: Cause
  readonly explained: Trial[]
}

async function findingsIn(groups: readonly Trial[][]): Promise<Finding[]> {
  const findings = CAUSES.map((cause): Finding => ({ cause, explained: [] }))
  for (const group of groups) {
    const wrong: Trial[] = []
    for (const trial of group) if (await isPlainlyWrong(trial)) wrong.push(trial)
    const passed = group.filter((trial) => !isWrong(trial))
    for (const { cause, explained } of findings) explained.push(...(await explainedBy(cause, wrong, passed)))
  }
  // A barycenter cannot tell 2ε from half the cost, say. The cause that explains the values too is the one.
  const isPartOf = (part: Trial[], whole: Trial[]) =>
    part.length < whole.length && part.every((trial) => whole.includes(trial))
  return findings.filter(
    ({ explained }) => explained.length > 0 && !findings.some((other) => isPartOf(explained, other.explained)),
  )
}

/** Where an unknown fault spoils many answers, a known one will fit a few of them by chance. */
async function isChance({ cause, explained }: Finding, unexplained: readonly Trial[]): Promise<boolean> {
  let against = 0
  for (const trial of unexplained) if ((await fits(cause, trial)) === false && ++against > explained.length) return true
  return false
}

export async function diagnose(trials: readonly Trial[]): Promise<Diagnosis[]> {
  const groups = groupsOf(trials)
  const findings = await findingsIn(groups)
  const isOpen = (trial: Trial) => isWrong(trial) && !findings.some(({ explained }) => explained.includes(trial))
  const early = groups.flatMap((group) => earlyIteratesAmong(group.filter(isOpen)))
  const unexplained = groups.flat().filter((trial) => isOpen(trial) && !early.includes(trial))

  const diagnoses = [{ ...STOPPED_EARLY, vectors: namesOf([...early, ...trials.filter(failedAs('not-converged'))]) }]
  for (const finding of findings) {
    const { cause, message } = finding.cause
    if (!(await isChance(finding, unexplained))) diagnoses.push({ cause, message, vectors: namesOf(finding.explained) })
  }
  return diagnoses
    .filter(({ vectors }) => vectors.length > 0)
    .sort((left, right) => right.vectors.length - left.vectors.length)
}
