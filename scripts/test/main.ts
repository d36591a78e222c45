// Runs the specs that are named, or all, on several cores. A process takes many in turn, since starting one is slow.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, openSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs, stripVTControlCharacters } from 'node:util'
import { claimNames } from '../../properties/harness/run.js'

/** A spec can take a gigabyte or two. */
const MAX_LANES = 4
/**
 * What `--quick` leaves out, and `--slow` adds to the specs that are named: a browser, an emulated GPU but for its sums,
 * whole experiments, and the longest drills.
 */
const SLOW = /^spec.(page|paper|gpu.(?!sums)|maps.examples|io.fuzz|conform.(pot|diagnoses))/
/**
 * The other cores have lanes of their own, and a collector's helpers only spin while they wait for one. The solvers
 * make many short-lived objects, which a large young generation collects less often.
 */
const COLLECTOR = ['--single-threaded-gc', '--min-semi-space-size=32', '--max-semi-space-size=64']
const CLAIMS = resolve('spec/properties.spec.ts')
const UVU_TOTALS = /\n {2}Total: +(\d+)\n {2}Passed: +(\d+)\n {2}Skipped: +(\d+)\n {2}Duration: +([\d.]+)ms\n/

const flag = { type: 'boolean' } as const
const { values, positionals: named } = parseArgs({ options: { quick: flag, slow: flag }, allowPositionals: true })
const all = readdirSync('spec', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.spec.ts'))
  .map((name) => join('spec', name))
  .sort()
const chosen = new Set([...(values.slow ? all.filter((file) => SLOW.test(file)) : []), ...named])
const found = chosen.size > 0 ? [...chosen] : all
const files = found.filter((file) => !(values.quick && SLOW.test(file)))
const isClaims = (file: string) => resolve(file) === CLAIMS
const specs = files.filter((file) => !isClaims(file)).map((name) => ({ name, address: pathToFileURL(name).href }))
const claims = (files.some(isClaims) ? claimNames() : []).map((name) => ({
  name: `properties/${name}`,
  address: `${pathToFileURL(CLAIMS)}?claim=${name}`,
}))

const logs = mkdtempSync(join(tmpdir(), 'sinkhorn-test-'))
process.on('exit', () => rmSync(logs, { recursive: true, force: true }))
const tally = { passed: 0, failed: 0, skipped: 0 }
const failures: string[] = []

function fail(name: string, output: string, count = 1) {
  tally.failed += count
  failures.push(name)
  console.log(`FAIL ${name}\n${output}`)
}

function report(name: string, output: string) {
  const [totals, ...numbers] = UVU_TOTALS.exec(output)
  const [total, passed, skipped, milliseconds] = numbers.map(Number)
  tally.passed += passed
  tally.skipped += skipped
  const rest = output.replace(totals, '')
  if (passed < total) return fail(name, rest, total - passed)
  const remarks = rest.replace(/• | {2}\(\d+ \/ \d+\)/g, '').trim()
  if (total + skipped === 0 && !remarks) return fail(name, 'It ran no test, and did not say why.')
  console.log(`ok   ${name.padEnd(50)}${String(total).padStart(4)} in ${(milliseconds / 1000).toFixed(1)} s`)
  if (remarks) console.log(remarks.replace(/^\s*/gm, '       '))
}

/** Takes jobs until none is left, or until one fails. */
async function runLane(jobs: typeof specs, log: string, env: NodeJS.ProcessEnv) {
  // A file and not a pipe: all that a spec wrote is then there when it says that it is done.
  const output = openSync(log, 'a')
  const lane = fork(new URL('lane.ts', import.meta.url), {
    execArgv: [...process.execArgv, ...COLLECTOR],
    env,
    stdio: ['ignore', output, output, 'ipc'],
  })
  const ended = once(lane, 'exit')
  const written = () => {
    const text = stripVTControlCharacters(readFileSync(log, 'utf8'))
    truncateSync(log)
    return text
  }
  for (let job; (job = jobs.shift());) {
    lane.send(job.address, () => {})
    const [answer] = await Promise.race([once(lane, 'message'), ended])
    if (answer !== 'done') return fail(job.name, `Its process ended before its tests did.\n${written()}`)
    report(job.name, written())
    // It may have left tests queued, which the next spec would run as its own.
    if (failures.includes(job.name)) break
  }
  if (lane.connected) lane.disconnect()
  const [code, signal] = await ended
  if (code !== 0) fail(`a process that ended with ${code ?? signal} after its tests`, written())
}

const lanes = Array.from({ length: Math.min(availableParallelism(), MAX_LANES) }, async (_, lane) => {
  const log = join(logs, `${lane}.log`)
  while (specs.length > 0) await runLane(specs, log, process.env)
  // Last and one by one, so that the lanes end together. Counting their coverage would slow them by a third.
  while (claims.length > 0) await runLane(claims, log, { ...process.env, NODE_V8_COVERAGE: '' })
})
await Promise.all(lanes)
if (files.length < found.length)
  console.log(`\n${found.length - files.length} slow specs were left out; \`npm run specs\` runs them too.`)
if (failures.length > 0) console.log(`\nFailures in ${failures.join(', ')}`)
console.log(`\n${tally.passed} passed, ${tally.failed} failed, ${tally.skipped} skipped`)
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0
