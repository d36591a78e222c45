import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { runCommand } from '../../src/cli/program.js'

const folder = mkdtempSync(join(tmpdir(), 'sinkhorn-spec-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))

/** A path in a scratch folder, with these contents if any. All specs share a process, so each has a folder of its own. */
export function file(name, contents = undefined) {
  const own = join(folder, /([\w-]+)\.spec\.ts/.exec(new Error().stack)[1])
  mkdirSync(own, { recursive: true })
  if (contents !== undefined) writeFileSync(join(own, name), contents)
  return join(own, name)
}

/** Runs the command in this process. `input` lists the chunks of standard input. */
export async function command(argv, { input = [], isTTY = false } = {}) {
  const text = { out: '', err: '' }
  const stream = (name) => ({
    isTTY,
    write(chunk, done) {
      text[name] += chunk
      done?.()
    },
  })
  const code = await runCommand(argv, {
    stdin: Readable.from(input.map((chunk) => Buffer.from(chunk))),
    stdout: stream('out'),
    stderr: stream('err'),
  })
  return { code, ...text }
}

export const jsonOf = async (argv) => JSON.parse((await command([...argv, '--json'])).out)
