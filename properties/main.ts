import { parseArgs } from 'node:util'
import { EXECUTOR_NAMES } from '../src/dispatch/executors.js'
import { Lab } from './harness/lab.js'
import { claimNames, DEFAULT_SEED, runClaim } from './harness/run.js'

const USAGE = `Usage: npm run properties -- [PART-OF-A-NAME...] [options]
  --seed N|random   default ${DEFAULT_SEED}
  --deep            100 times the cases; --depth N for another factor
  --path P          replay one case of one claim, as a failure prints it
  --executor NAME   ${EXECUTOR_NAMES.join(', ')}
  --bail            stop at the first failure, unshrunk`

function readArguments() {
  try {
    const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const
    const options = { seed: text, depth: text, path: text, executor: text, deep: flag, bail: flag }
    const { values, positionals } = parseArgs({ options, allowPositionals: true })
    const seed = values.seed === 'random' ? Math.floor(Math.random() * 2 ** 31) : Number(values.seed ?? DEFAULT_SEED)
    const depth = Number(values.depth ?? (values.deep ? 100 : 1))
    const executor = EXECUTOR_NAMES.find((name) => name === (values.executor ?? 'wasm'))
    const names = claimNames().filter(
      (name) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
    )
    if (!Number.isInteger(seed) || !(depth > 0)) throw new Error('--seed must be a whole number, and --depth positive')
    if (!executor) throw new Error(`there is no executor "${values.executor}"`)
    if (names.length === 0) throw new Error(`no claim's name has ${positionals.join(' or ')} in it`)
    return { names, executor, settings: { seed, depth, path: values.path, shrink: !values.bail }, bail: values.bail }
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`)
    return process.exit(2)
  }
}

const { names, executor, settings, bail } = readArguments()
const lab = new Lab(executor)
console.log(
  `Seed ${settings.seed}, executor ${executor}. The worst error is the one nearest to what its case allowed.\n`,
)
let [passed, failed] = [0, 0]
for (const name of names) {
  const start = performance.now()
  const { says, cases, worst, tally, failure } = await runClaim(name, lab, settings)
  const error = worst.share > 0 ? `${worst.error.toExponential(0)} of ${worst.allowed.toExponential(0)}` : 'none'
  const seconds = ((performance.now() - start) / 1000).toFixed(1)
  console.log(
    `${failure ? 'FAIL' : cases > 0 ? 'ok  ' : 'skip'} ${name.padEnd(35)}${String(cases).padStart(6)} cases ${seconds.padStart(5)} s  worst error ${error.padEnd(15)} ${says}`,
  )
  const traits = [...tally].sort(([, x], [, y]) => y - x).map(([trait, count]) => `${trait}: ${count}`)
  if (traits.length > 0 && !failure) console.log(`     ${traits.join('; ')}`)
  if (!failure) {
    if (cases > 0) passed++
    continue
  }
  failed++
  console.log(`  ${failure}`)
  if (bail) break
}
console.log(`\n${passed} passed, ${failed} failed`)
process.exitCode = failed > 0 ? 1 : 0
