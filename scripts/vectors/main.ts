// Writes spec/vectors/SET.json for the sets named, or for all. No answer comes from the float64 solvers.
import { fileURLToPath } from 'node:url'
import { SETS, type SetName } from '../../src/crosscheck/conform/vector.js'
import { writeWhole } from '../../src/io/files.js'
import { draftsOf } from './sets.js'

const named = process.argv.slice(2) as SetName[]
const unknown = named.find((set) => !SETS.includes(set))
if (unknown !== undefined) throw new Error(`there is no set ${unknown}; the sets are ${SETS.join(', ')}`)

for (const set of named.length > 0 ? named : SETS) {
  // One vector a line keeps the files small and their changes readable.
  const lines = draftsOf(set).map(({ solve }) => JSON.stringify(solve()))
  writeWhole(
    fileURLToPath(new URL(`../../spec/vectors/${set}.json`, import.meta.url)),
    `{"$schema":"./schema.json","formatVersion":1,"set":"${set}","vectors":[\n${lines.join(',\n')}\n]}\n`,
  )
  console.log(`${set}: ${lines.length} vectors`)
}
