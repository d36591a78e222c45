// What `npm test` runs the specs with: no kind of failure may pass.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { file } from './support/command.js'

const UVU = pathToFileURL(join(dirname(createRequire(import.meta.url).resolve('uvu')), 'index.mjs'))
const BODIES = {
  passes: `test('a', () => {}); test('b', () => {}); test.skip('c'); test.run()`,
  fails: `test('a', () => {}); test('b', () => { throw Error('its reason') }); test.run()`,
  'throws-on-import': `throw Error('broken')`,
  exits: `test('a', () => process.exit(0)); test.run()`,
  'waits-for-nothing': `test('a', () => new Promise(() => {})); test.run()`,
  'never-runs': `test('a', () => {})`,
  'fails-at-exit': `test('a', () => void process.on('exit', () => process.exit(3))); test.run()`,
}

function run(names) {
  const specs = names.map((name) => file(`${name}.mjs`, `import { test } from '${UVU}'\n${BODIES[name]}`))
  const argv = ['--import', './scripts/test/typescript.js', 'scripts/test/main.ts', ...specs]
  return spawnSync(process.execPath, argv, { encoding: 'utf8' })
}

test('a spec that fails, in whatever way, fails the run and stops no other', () => {
  const broken = ['fails', 'throws-on-import', 'exits', 'waits-for-nothing', 'never-runs']
  const { status, stdout } = run([...broken, 'passes'])
  for (const name of broken) assert.match(stdout, new RegExp(`^FAIL .*${name}.mjs$`, 'm'))
  assert.match(stdout, /its reason[^]*\n3 passed, 5 failed, 1 skipped\n$/)
  assert.equal([status, run(['fails-at-exit']).status, run(['passes']).status], [1, 1, 0])
})

test.run()
