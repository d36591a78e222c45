import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { test } from 'uvu'
import * as assert from 'uvu/assert'

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc')

test('the sample programs compile against the built declarations, and the marked mistakes do not', () => {
  const { status, stdout } = spawnSync(process.execPath, [TSC, '--project', 'spec/types'], { encoding: 'utf8' })
  assert.is(status, 0, stdout)
})

test.run()
