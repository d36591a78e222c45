import type { ConformReport, Diagnosis, VectorResult } from '../../crosscheck/conform/report.js'
import { replayLine } from './replay-line.js'

/** A longer request would drown the verdict. Reports hold every one. */
const MAX_SHOWN_REQUEST = 2000

/** An adapter's words may hold anything, and must not steer the terminal. */
const indented = (text: string) => text.replace(/[^\P{Cc}\n]/gu, ' ').replace(/^/gm, '     ')

/** Gives the lines for each result as it comes. Only failures have any, and a message that repeats is not repeated. */
export function failureLines(): (result: VectorResult) => string {
  let previous: string | undefined
  return (result) => {
    if (result.status !== 'failed') return ''
    const repeats = result.message === previous
    previous = result.message
    return `FAIL ${result.name} (${result.failure}${repeats ? ', as above)' : `)\n${indented(result.message)}`}\n`
  }
}

function replay({ results }: ConformReport, command: readonly string[]): string[] {
  const [shortest] = results
    .filter(({ request }) => request)
    .map((result) => ({ ...result, line: JSON.stringify(result.request) }))
    .sort((left, right) => left.line.length - right.line.length)
  if (!shortest || shortest.line.length > MAX_SHOWN_REQUEST) return []
  return [
    `The smallest failure is ${shortest.name}. ${replayLine(shortest.line, command)}\n` +
      `Expected: ${JSON.stringify(shortest.expect)}`,
  ]
}

function skips({ results }: ConformReport): string[] {
  const reasons = results.flatMap((result) => (result.status === 'skipped' ? [result.message] : []))
  const count = (reason: string) => reasons.filter((other) => other === reason).length
  const lines = [...new Set(reasons)].map((reason) => indented(`${count(reason)} × ${reason}`))
  return lines.length > 0 ? [`Skipped:\n${lines.join('\n')}`] : []
}

function verdict({ ok, counts: { passed, failed, skipped }, seed }: ConformReport): string {
  const tally = `${passed} passed, ${failed} failed, ${skipped} skipped${seed === undefined ? '' : ` (seed ${seed})`}`
  return ok ? `PASS: ${tally}` : `FAIL: ${tally}${failed === 0 ? '; with everything skipped, nothing was checked' : ''}`
}

/** What follows the failures. */
export function summary(report: ConformReport, command: readonly string[]): string {
  const { diagnoses, counts } = report
  const line = ({ cause, message, vectors }: Diagnosis) =>
    `Diagnosis: ${cause} fits ${vectors.length} of ${counts.failed} failures.\n${indented(message)}`
  const parts = [...skips(report), ...replay(report, command), ...diagnoses.map(line), verdict(report)]
  return `${counts.failed > 0 ? '\n' : ''}${parts.join('\n\n')}\n`
}
