import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { terminalReport } from './report.js'

/** Each is loaded when it is run, since some need large packages. */
const EXPERIMENTS = {
  gaussians: { module: './gaussians.js', options: ['size'] },
  convergence: { module: './convergence.js', options: ['size'] },
  ellipses: { module: './ellipses.js', options: ['size', 'file'] },
  rabbit: { module: './rabbit/rabbit.js', options: ['size'] },
  truth: { module: './truth.js', options: ['size'] },
  mnist: { module: './mnist/mnist.js', options: ['minutes', 'dictionaries'] },
}
const LEAST = { size: 16, minutes: 1, dictionaries: 1 }
const USAGE = `Usage: npm run paper -- NAME [--out FOLDER] [options]

  gaussians     Theorems 1 to 3 beside the solvers       [--size CELLS]
  convergence   Algorithm 1 against IBP                  [--size CELLS]
  ellipses      six barycenters of ten nested ellipses   [--size SIDE | --file STACK.npy]
  rabbit        torus to rabbit, at 200³                 [--size SIDE]
  truth         IBP, debiased and damped beside it       [--size SIDE]
  mnist         barycentric embeddings, resumable        [--minutes 60] [--dictionaries 20]

Figures go to the folder "figures", unless --out names another.`

function readArguments() {
  const text = { type: 'string' }
  const { values, positionals } = parseArgs({
    options: { out: text, size: text, file: text, minutes: text, dictionaries: text, help: { type: 'boolean' } },
    allowPositionals: true,
  })
  const { out = 'figures', help, ...settings } = values
  if (help) return undefined
  const [name] = positionals
  if (positionals.length !== 1) throw new Error('name one experiment')
  if (!Object.hasOwn(EXPERIMENTS, name)) throw new Error(`there is no experiment "${name}"`)
  for (const [option, value] of Object.entries(settings)) {
    if (!EXPERIMENTS[name].options.includes(option)) throw new Error(`${name} has no option --${option}`)
    if (option === 'file') continue
    if (!/^\d+$/.test(value) || value < LEAST[option])
      throw new Error(`--${option} must be a whole number of at least ${LEAST[option]}, but is "${value}"`)
    settings[option] = Number(value)
  }
  if (settings.size && settings.file) throw new Error('the file has its own size; leave --size out')
  return { name, settings: { ...settings, out } }
}

async function main() {
  let request
  try {
    request = readArguments()
  } catch (error) {
    throw new Error(`${error.message}\n\n${USAGE}`, { cause: error })
  }
  if (!request) return console.log(USAGE)
  const { name, settings } = request
  mkdirSync(settings.out, { recursive: true })
  const { run } = await import(EXPERIMENTS[name].module)
  const { figures } = await run(settings, terminalReport())
  for (const [figure, svg] of Object.entries(figures)) {
    writeFileSync(join(settings.out, `${figure}.svg`), svg)
    console.log(`wrote ${join(settings.out, `${figure}.svg`)}`)
  }
}

await main().catch((error) => {
  console.error(`\npaper: ${error.message}`)
  process.exitCode = 2
})
