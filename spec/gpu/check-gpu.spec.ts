import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { SERIES } from '../../src/cli/check-gpu/trials.js'
import { unwrap, wasm } from '../../src/index.js'
import { command } from '../support/command.js'
import { on } from '../support/fixtures.js'
import { compileAs, onGpu, onOwnGpu, withAdapter } from '../support/gpu.js'

const check = () => command(['check-gpu', '--seconds', '1e-9'])

const checkOf = (device) =>
  withAdapter(async () => ({ info: { vendor: 'acme' }, requestDevice: async () => device }), check)

onGpu('it names the adapter, and times each kind of problem beside wasm', async () => {
  const { code, out } = await check()
  assert.match(out, /^adapter: \S.*\n +webgpu +wasm +speed-up\n(.+ [\d,]+ ms +[\d,]+ ms +[\d.]+×\n){4}PASSED/)
  assert.is(code, 0)
})

onOwnGpu('a device that is wrong only beyond the known answers fails it', async (_, device) => {
  compileAs(device, (code) => code.replace('axis < 3;', 'axis < 2;'))
  const { code, out } = await checkOf(device)
  assert.match(out, /^adapter: acme\n.*\ndivergence, 100 points in 3-D: FAILED: float64 does not bear out its bound\n$/)
  assert.is(code, 1)
})

onOwnGpu('so does one that breaks down, and no adapter at all is exit code 2', async (_, device) => {
  device.destroy()
  const [lost, missing] = [await checkOf(device), await withAdapter(async () => null, check)]
  assert.match(lost.out, 'FAILED: the GPU device was lost')
  assert.match(missing.err, 'no adapter')
  assert.equal([lost.code, missing.code], [1, 2])
})

test('a barycenter with a hundredth of its mass astray is not borne out', () => {
  const trial = SERIES[2][0]()
  const right = unwrap(trial.solve({ executor: wasm, tolerance: 1e-3 }))
  const astray = on(right.measure.support, right.measure.masses.with(0, 0.01))
  assert.equal([trial.holds(right, right), trial.holds({ ...right, measure: astray }, right)], [true, false])
})

test.run()
