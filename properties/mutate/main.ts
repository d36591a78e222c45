// Plants each fault in a copy of the project, and runs tests until one fails.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { parseArgs, stripVTControlCharacters } from 'node:util'
import { mutated } from './mutant.js'
import { MUTANTS } from './mutants.js'
import { nearestTests } from './nearest.js'
import { sampleOf } from './sample.js'

const USAGE = `Usage: npm run mutate -- [PART-OF-A-NAME-OR-FILE...] [options]
  --sample N   plant only N of the faults, and assume that the tests pass without a fault
  --seed S     the whole number that chooses the sample; default 0
  --nearest    run only the tests nearest to each fault, and not all the claims after them`

/** Many times an ordinary run of all the claims, so that only a fault that makes a solver loop reaches it. */
const LIMIT_MILLISECONDS = 15 * 60_000

/** The group of tests that selects every claim. */
const ALL_CLAIMS: string[] = []

function readArguments() {
  try {
    const options = { sample: { type: 'string' }, seed: { type: 'string' }, nearest: { type: 'boolean' } } as const
    const { values, positionals: words } = parseArgs({ options, allowPositionals: true })
    const named = MUTANTS.filter(
      ({ fault, file }) => words.length === 0 || words.some((word) => `${fault} ${file}`.includes(word)),
    )
    if (named.length === 0) throw new Error(`no fault has ${words.join(' or ')} in its name or file`)
    const isSample = values.sample !== undefined
    const [count, seed] = [Number(values.sample ?? named.length), Number(values.seed ?? 0)]
    if (!Number.isInteger(count) || count < 1) throw new Error('--sample must be a positive whole number')
    if (!Number.isInteger(seed)) throw new Error('--seed must be a whole number')
    if (!isSample && values.seed !== undefined) throw new Error('--seed chooses a sample, so it needs --sample')
    return { chosen: isSample ? sampleOf(named, count, seed) : named, isSample, nearestOnly: values.nearest }
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`)
    return process.exit(2)
  }
}

const { chosen, isSample, nearestOnly } = readArguments()

const copy = mkdtempSync(join(tmpdir(), 'sinkhorn-mutate-'))
process.on('exit', () => rmSync(copy, { recursive: true, force: true }))
for (const part of ['src', 'properties', 'spec', 'scripts', 'package.json', 'tsconfig.json'])
  cpSync(part, join(copy, part), { recursive: true })
symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction')

const node = (...argv: string[]) =>
  spawnSync(process.execPath, argv, { cwd: copy, encoding: 'utf8', timeout: LIMIT_MILLISECONDS })

function compileKernels() {
  const { status, stderr } = node('scripts/compile-kernels.js')
  if (status !== 0) throw new Error(stderr)
}

/**
 * The first test of the group to fail and why, or `undefined` if all pass. A crash means that the edit is no longer valid
 * code, and not that a test noticed wrong mathematics, so it ends the run.
 */
function firstFailure(group: string[]) {
  const isSpec = group[0]?.startsWith('spec/')
  const command = isSpec ? group : ['properties/main.ts', '--bail', ...group]
  const { status, stdout, stderr, error } = node('--import', './scripts/test/typescript.js', ...command)
  if (status === 0) return undefined
  const report = isSpec ? /^ *FAIL +(".*")\n +(.*)/m : /^FAIL (\S+).*\n {2}(.*)/m
  const failure = report.exec(stripVTControlCharacters(stdout))
  if (!failure || /is not (a function|defined)|Cannot read/.test(failure[2]))
    throw new Error(`${error ?? ''}${stdout}${stderr}`)
  return { test: failure[1], reason: failure[2] }
}

const firstFailureAmong = (groups: string[][]) =>
  groups.reduce((found, group) => found ?? firstFailure(group), undefined)

if (!isSample) {
  const specs = new Set(chosen.flatMap((mutant) => nearestTests(mutant).flat()).filter((name) => /^spec\//.test(name)))
  const failure = firstFailureAmong([...[...specs].map((spec) => [spec]), ALL_CLAIMS])
  if (failure) throw new Error(`${failure.test} fails with no fault planted: ${failure.reason}`)
  console.log('With no fault planted, every test passes.\n')
}

let survivors = 0
for (const mutant of chosen) {
  const start = performance.now()
  const path = join(copy, 'src', mutant.file)
  const source = readFileSync(path, 'utf8')
  const plant = (text: string) => {
    writeFileSync(path, text)
    if (mutant.file.includes('/assembly/')) compileKernels()
  }
  plant(mutated(source, mutant))
  const failure = firstFailureAmong([...nearestTests(mutant), ...(nearestOnly ? [] : [ALL_CLAIMS])])
  plant(source)
  if (!failure) survivors++
  const seconds = ((performance.now() - start) / 1000).toFixed(0)
  const verdict = failure ? `caught by ${failure.test}: ${failure.reason.slice(0, 60)}` : 'SURVIVED'
  console.log(`${mutant.fault.padEnd(72)}${seconds.padStart(4)} s  ${verdict}`)
}
console.log(`\n${chosen.length - survivors} caught, ${survivors} survived`)
process.exitCode = survivors > 0 ? 1 : 0
