import type { ConformReport, VectorResult } from '../../crosscheck/conform/report.js'

/** XML 1.0 cannot hold most control characters or half a surrogate pair, even escaped. */
const escaped = (text: string) =>
  text
    .replace(/[^\P{Cc}\n]|[\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[<>&"\n]/g, (character) => `&#${character.charCodeAt(0)};`)

const element = (tag: string, attributes: Readonly<Record<string, string | number>>, content = '') =>
  `<${tag}${Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escaped(String(value))}"`)
    .join('')}>${content}</${tag}>`

function outcomeOf(result: VectorResult, { diagnoses }: ConformReport): string {
  if (result.status === 'passed') return ''
  if (result.status === 'skipped') return element('skipped', { message: result.message })
  const causes = diagnoses.filter(({ vectors }) => vectors.includes(result.name)).map(({ message }) => message)
  const details = [...causes, JSON.stringify(result.request) ?? ''].map(escaped).join('\n')
  return element('failure', { type: result.failure, message: result.message }, details)
}

/** A reader of JUnit takes skipped tests for a pass, so a run of nothing else gets a failure of its own. */
const NOTHING_CHECKED: VectorResult = {
  name: 'conform/something-was-checked',
  status: 'failed',
  failure: 'error',
  message: 'every vector was skipped',
  seconds: 0,
}

export function junitOf(report: ConformReport): string {
  const { ok, counts } = report
  const extra = ok || counts.failed > 0 ? [] : [NOTHING_CHECKED]
  const cases = [...report.results, ...extra].map((result) => {
    const attributes = {
      classname: result.name.replace(/\/[^/]*$/, ''),
      name: result.name,
      time: result.seconds.toFixed(3),
    }
    return `  ${element('testcase', attributes, outcomeOf(result, report))}\n`
  })
  const totals = { tests: cases.length, failures: counts.failed + extra.length, errors: 0, skipped: counts.skipped }
  const time = report.results.reduce((total, { seconds }) => total + seconds, 0).toFixed(3)
  const suite = element('testsuite', { name: 'debiased-sinkhorn conform', ...totals, time }, `\n${cases.join('')}`)
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', { time }, `\n${suite}\n`)}\n`
}
