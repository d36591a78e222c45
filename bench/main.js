import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { nestedEllipses } from '../examples/shapes.js'
import { readStack } from '../examples/stack.js'
import { accelerations } from './accelerations.js'
import { damping } from './damping.js'
import { distances } from './distances.js'
import { gpu } from './gpu.js'
import { growth } from './growth.js'
import { debiased, executors, ibp, rings, shapes } from './images.js'
import { clouds, free, photographs, spectra, volumes } from './large.js'
import { INSTALL_ADVICE, peerVersions } from './peers.js'
import { unbalanced } from './unbalanced.js'

const QUICK = { executors, debiased, ibp, rings, distances }
const ALL = {
  ...QUICK,
  shapes,
  photographs,
  spectra,
  clouds,
  free,
  volumes,
  growth,
  accelerations,
  damping,
  unbalanced,
  gpu,
}
const USAGE = `Usage: npm run bench -- [all | ${Object.keys(ALL).join(' | ')}]... [--file STACK.npy] [--release FOLDER] [--no-peers]
With no name: ${Object.keys(QUICK).join(', ')}. --file replaces the drawn ellipses with a stack of square images.
--release names a built checkout of an earlier version, to run beside this one on the large inputs.`

async function readArguments() {
  try {
    const options = { file: { type: 'string' }, release: { type: 'string' }, 'no-peers': { type: 'boolean' } }
    const { values, positionals } = parseArgs({ options, allowPositionals: true })
    const names =
      positionals.length && !positionals.includes('all') ? positionals : Object.keys(positionals.length ? ALL : QUICK)
    const unknown = names.find((name) => !Object.hasOwn(ALL, name))
    if (unknown) throw new Error(`there is no benchmark "${unknown}"`)
    return {
      names,
      ellipses: values.file ? await readStack(values.file) : nestedEllipses(),
      release: values.release,
      wantsPeers: !values['no-peers'],
    }
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`)
    return process.exit(2)
  }
}

const { names, ellipses, release, wantsPeers } = await readArguments()
const peers = wantsPeers ? peerVersions() : undefined
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`)
if (wantsPeers) console.log(peers ?? INSTALL_ADVICE)
for (const name of names) {
  console.log()
  await ALL[name]({ ellipses, release, hasPeers: peers !== undefined })
}
