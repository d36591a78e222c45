import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { answer, valueFrom } from '../../src/crosscheck/index.js'
import { unwrap } from '../../src/index.js'
import { close } from '../support/assertions.js'
import { command } from '../support/command.js'
import { onBins } from '../support/fixtures.js'
import { complaintsOf, failuresOf } from './support.js'

const ADAPTER = fileURLToPath(new URL('../../adapters/pot.py', import.meta.url))
/** The version whose faults the manual lists. */
const DOCUMENTED = '0.8.2'

function findPot() {
  for (const python of ['/usr/bin/python3', 'python3']) {
    const { status, stdout } = spawnSync(python, ['-c', 'import ot; print(ot.__version__)'], { encoding: 'utf8' })
    if (status === 0) return { python, version: stdout.trim() }
  }
  return undefined
}

const pot = findPot()

async function run(only, settings = []) {
  const { out } = await command(['conform', '--json', '--only', only.join(), '--', pot.python, ADAPTER, ...settings])
  return JSON.parse(out)
}

const EMPTY_BINS = 'core/ot/product/grid/empty-bins'
const LOOSE_STOP = 'core/barycenter/ibp/grid/small-epsilon'
const WEIGHTS = 'core/barycenter/ibp/grid/unequal-weights'
const FLOOR = 'core/barycenter/debiased/grid/unit-square'
const ASYMMETRY = 'core/barycenter/ibp/matrix/asymmetric'

if (!pot && process.env.CI === 'true') test('POT is installed', () => assert.unreachable('install python3-pot'))
else if (!pot) console.log('skipped: the POT adapter, as no python3 here can import ot')
else {
  test('in the log domain with a tight stop rule POT passes, and what it lacks is skipped', async () => {
    const only = ['grid/line', 'uneven-axis', 'empty-bins', 'matrix/tall', 'spikes-on-the-unit', WEIGHTS, ASYMMETRY]
    const report = await run(only, ['method=sinkhorn_log', 'stopThr=1e-12'])
    assert.equal([complaintsOf(report), report.ok], [[], true])
    for (const { name, status } of report.results)
      assert.is(status === 'skipped', /barycenter\/product|matrix\/tall/.test(name), name)
  })

  test("the manual's conversion of POT's value holds for POT itself", async () => {
    const script = `import numpy as np, ot
M = np.array([[0, 1, 3], [2, 0.5, 0]]); plan = ot.sinkhorn([0.3, 0.7], [0.5, 0.4, 0.1], M, 0.8)
print((M * plan).sum() + 0.8 * (plan * np.log(plan)).sum(), ot.sinkhorn2([0.3, 0.7], [0.5, 0.4, 0.1], M, 0.8))`
    const [theirs, cost] = execFileSync(pot.python, ['-c', script], { encoding: 'utf8' }).split(' ').map(Number)
    const measures = [
      [0.3, 0.7],
      [0.5, 0.4, 0.1],
    ]
    const ours = await answer({
      task: 'ot',
      support: {
        cost: [
          [0, 1, 3],
          [2, 0.5, 0],
        ],
      },
      measures,
      epsilon: 0.8,
    })
    const converted = unwrap(valueFrom('POT', theirs, { measures: measures.map(onBins), epsilon: 0.8 }))
    close([converted, cost], [ours.value, ours.transportCost], 1e-7)
  })

  test("POT's unbalanced solver passes our values, given the sweeps", async () => {
    const argv = [
      'conform',
      '--json',
      '--set',
      'unbalanced',
      '--',
      pot.python,
      ADAPTER,
      'stopThr=1e-13',
      'numItermax=100000',
    ]
    const report = JSON.parse((await command(argv)).out)
    assert.equal(complaintsOf(report), [])
    for (const { name, status } of report.results)
      assert.is(status, /barycenter/.test(name) ? 'skipped' : 'passed', name)
  })

  test('the Python samples of the recipes hold', () => {
    const samples = Array.from(
      readFileSync('docs/recipes.md', 'utf8').matchAll(/^```python\n(.*?)^```/gms),
      ([, code]) => code,
    )
    const installed = JSON.stringify([process.execPath, 'dist/cli/main.js']).slice(1, -1)
    assert.is(samples.length, 2)
    const { status, stderr } = spawnSync(
      pot.python,
      ['-c', samples.join('').replace('"debiased-sinkhorn"', installed)],
      { encoding: 'utf8' },
    )
    assert.is(status, 0, stderr)
  })

  if (pot.version !== DOCUMENTED) console.log(`skipped: the faults of POT ${DOCUMENTED}, as this is ${pot.version}`)
  else
    test("POT's defaults fail as the manual says, and two of the faults yield to the thresholds", async () => {
      const only = [EMPTY_BINS, LOOSE_STOP, WEIGHTS, FLOOR, ASYMMETRY]
      const failing = async (settings) => {
        const failed = failuresOf(await run(only, settings)).map(({ name }) => name)
        return only.filter((name) => failed.includes(name))
      }
      assert.equal(await failing([]), only)
      assert.equal(await failing(['stopThr=1e-12', 'stabThr=1e-300']), [EMPTY_BINS, WEIGHTS, ASYMMETRY])
    })
}

test.run()
