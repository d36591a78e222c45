import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'uvu'
import * as assert from 'uvu/assert'

const importsOf = (file) =>
  Array.from(readFileSync(file, 'utf8').matchAll(/ from '(\.[^']*)\.js'/g), ([, path]) =>
    join(dirname(file), `${path}.ts`),
  )

test('no file of the source imports itself by way of others, even for a type', () => {
  const cleared = new Set()
  function follow(path, file) {
    assert.not(path.includes(file), [...path, file].join(' → '))
    if (cleared.has(file)) return
    for (const next of importsOf(file)) follow([...path, file], next)
    cleared.add(file)
  }
  for (const file of readdirSync('src', { recursive: true })) if (file.endsWith('.ts')) follow([], join('src', file))
  assert.ok(cleared.has(join('src', 'geometry', 'range.ts')))
})

test.run()
