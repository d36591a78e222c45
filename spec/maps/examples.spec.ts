import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { evenlyOn, flow } from '../../examples/maps/flow.js'
import { dusk, noon } from '../../examples/maps/scenes.js'
import { moments, unwrap } from '../../src/index.js'
import { decodePng, encodePixels } from '../../src/io/png.js'
import { colourAt } from '../../src/pictures/pixels.js'
import { close } from '../support/assertions.js'
import { file } from '../support/command.js'
import { range } from '../support/fixtures.js'

const run = (name, ...args) =>
  spawnSync(process.execPath, [`examples/maps/${name}.js`, ...args], { encoding: 'utf8', timeout: 120_000 })

const pixelsIn = (path) => decodePng(readFileSync(path)).pixels

test('colour transfer draws a picture, a palette, and a result with the mean and spread of the palette', () => {
  assert.is(run('colour-transfer', '--out', file('strip.png')).status, 0)
  const strip = pixelsIn(file('strip.png'))
  const [picture, palette, result] = range(3).map((panel) => {
    const own = range(strip.width * strip.height).filter((i) => Math.floor((3 * i) / strip.width) % 3 === panel)
    return unwrap(moments(evenlyOn(own.map((i) => colourAt(strip, i)))))
  })
  assert.ok(Math.abs(picture.mean[1] - palette.mean[1]) > 0.2)
  close(result.mean, palette.mean, 0.005)
  // A map drops the spread within each row of the plan, which is about ε/2.
  range(3).forEach((c) => close(result.covariance[c], palette.covariance[c], 0.01 / 2))
})

test('a picture in its own colours is itself, and bad arguments are refused', () => {
  const [own, other] = [noon(24), dusk(16)].map((pixels, k) => file(`${k}.png`, encodePixels(pixels)))
  assert.is(run('colour-transfer', own, own, '--out', file('same.png')).status, 0)
  assert.equal(pixelsIn(file('same.png')), pixelsIn(own))
  assert.match(run('colour-transfer', own, other, '--out', own).stderr, /never overwritten/)
  assert.match(run('colour-transfer', own).stderr, /give two pictures/)
})

test('points that flow down S_ε reach their target, and down OT^⊗ they collapse to its mean', () => {
  const target = [
    [0, 0],
    [1, 0],
    [0, 1],
  ]
  const start = target.map(([x, y]) => [3 + x / 2, y / 2])
  const endOf = (method, epsilon) => flow(start, evenlyOn(target), { method, epsilon, steps: 60, rate: 0.9 }).at(-1)
  close(endOf('debiased', 1).points.flat(), target.flat(), 1e-3)
  close(endOf('plain', 1).points.flat(), Array(6).fill(1 / 3), 1e-3)
})

test('the gradient flow draws two rows of panels, and both values fall', () => {
  const { stdout } = run('gradient-flow', '--steps', '2', '--out', file('flow.svg'))
  for (const line of stdout.split('\n').slice(0, 2)) {
    const values = line.split(': ')[1].split(' → ').map(Number)
    assert.ok(values[2] < values[1] && values[1] < values[0] / 2, line)
  }
  const svg = readFileSync(file('flow.svg'), 'utf8')
  assert.is(svg.match(/<use /g).length, 6)
  assert.not.match(svg, /NaN|undefined/)
})

test.run()
