import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { decodeNpy, encodeNpy } from '../dist/io/npy.js'
import { stacked } from '../dist/io/strip.js'

const folder = mkdtempSync(join(tmpdir(), 'sinkhorn-bench-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))

// These two pin OpenBLAS to an older, slower kernel.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^OPENBLAS_(CORETYPE|L2_SIZE)$/.test(name)),
)

export const INSTALL_ADVICE =
  'No peers: install them with `apt-get install python3-pot libopenblas0-pthread`, or set PYTHON to a Python that has POT.'

export function askPeer(task, settings = {}, moreEnv = {}) {
  const script = fileURLToPath(new URL('peers.py', import.meta.url))
  const request = JSON.stringify({ out: scratchFile('out.npy'), ...settings })
  return JSON.parse(
    execFileSync(process.env.PYTHON ?? '/usr/bin/python3', [script, task, request], {
      env: { ...env, ...moreEnv },
      stdio: 'pipe',
    }),
  )
}

/** What the peers are, or `undefined` if they are not installed. */
export function peerVersions() {
  try {
    return askPeer('versions')
  } catch {
    return undefined
  }
}

export const scratchFile = (name) => join(folder, name)

export function saveStack(shape, arrays) {
  const file = scratchFile('inputs.npy')
  writeFileSync(file, encodeNpy(stacked(arrays.map((values) => ({ shape, values })))))
  return file
}

export const loadValues = (file) => decodeNpy(readFileSync(file)).values
