// `npm install`, `npm test` and `npm pack` each ask for a build, and often nothing has changed between them.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const RECORDS = '.build'

function filesIn(path) {
  if (!existsSync(path)) return []
  if (!statSync(path).isDirectory()) return [path]
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)))
}

function digestOf(paths) {
  const hash = createHash('sha256')
  for (const file of paths.flatMap(filesIn)) {
    const contents = readFileSync(file)
    hash.update(`${file}\0${contents.length}\0`).update(contents)
  }
  return hash.digest('hex')
}

/** Runs `make`, unless the files and folders that it reads and writes are just as they were when it last succeeded. */
export async function unlessCurrent(name, { reads, writes }, make) {
  const record = join(RECORDS, name)
  // Taken first, so that a source which is edited while `make` runs counts as changed the next time.
  const read = digestOf(reads)
  const state = () => `${read} ${digestOf(writes)}\n`
  if (existsSync(record) && readFileSync(record, 'utf8') === state()) return
  await make()
  mkdirSync(RECORDS, { recursive: true })
  writeFileSync(record, state())
}
