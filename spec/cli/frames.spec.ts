import { readFileSync } from 'node:fs'
import omggif from 'omggif'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy } from '../support/file-makers.js'
import { range } from '../support/fixtures.js'
import { disc, l1, opened, pictureFile } from '../support/pictures.js'

const SIDE = 40
const CORNERS = [
  [8, 8],
  [32, 8],
  [8, 32],
  [32, 32],
]
const dots = (count, ink = 0, paper = 255) =>
  CORNERS.slice(0, count).map(([x, y], k) => pictureFile(`dot-${k}.png`, SIDE, SIDE, disc(x, y, 4 + k / 2, ink, paper)))

/** Where the pixels lie that differ much from a frame's corner. */
function centreOf(at, left = 0, top = 0) {
  const isMark = ([x, y]) => at(left + x, top + y).some((level, c) => Math.abs(level - at(left, top)[c]) > 100)
  const marks = range(SIDE * SIDE)
    .map((i) => [i % SIDE, Math.floor(i / SIDE)])
    .filter(isMark)
  return [0, 1].map((axis) => marks.reduce((total, mark) => total + mark[axis], 0) / marks.length)
}

function shotsOf(path) {
  const gif = new omggif.GifReader(readFileSync(path))
  assert.is(gif.loopCount(), 0)
  return range(gif.numFrames()).map((i) => {
    const data = new Uint8Array(4 * gif.width * gif.height)
    gif.decodeAndBlitFrameRGBA(i, data)
    return (x, y) => [...data.subarray(4 * (y * gif.width + x), 4 * (y * gif.width + x + 1))]
  })
}

const average = (files, frames, name) => command(['average', ...files, '--frames', String(frames), '--out', file(name)])

test('two inputs give a strip of evenly bright frames, and beside it the same as an animation', async () => {
  assert.match((await average(dots(2, 200, 0), 4, 'strip.png')).out, /wrote 4 frames to \S+strip.png and \S+strip.gif/)
  const [{ at, width }, shots] = [opened(file('strip.png')), shotsOf(file('strip.gif'))]
  assert.equal([width, shots.length], [4 * SIDE, 4])
  shots.forEach((shot, i) => {
    close(centreOf(shot), [8 + 8 * i, 8], 0.3)
    close(shot(8 + 8 * i, 8), [200, 200, 200, 255], 4)
    for (const x of range(SIDE)) assert.equal(shot(x, 8), at(i * SIDE + x, 8))
  })
})

test('the README’s picture is what its first command gives', async () => {
  const argv = /^npx debiased-sinkhorn (.*) --out morph.png$/m.exec(readFileSync('README.md', 'utf8'))[1].split(' ')
  await command([...argv, '--out', file('morph.png')])
  const [made, shown] = [file('morph.png'), 'docs/average.png'].map(opened)
  assert.is(made.width, shown.width)
  for (const x of range(shown.width)) close(made.at(x, 40 + (x % 50)), shown.at(x, 40 + (x % 50)), 12)
})

test('an animation beside a strip replaces an earlier one, and no other file', async () => {
  for (const frames of [2, 3]) await average(dots(2), frames, 'again.png')
  assert.is(shotsOf(file('again.gif')).length, 3)
  file('mine.gif', 'GIF89a of my own')
  const { code, err } = await average(dots(2), 2, 'mine.png')
  assert.match(err, /no animation goes to \S+mine.gif: it is there already/)
  assert.equal([code, readFileSync(file('mine.gif'), 'utf8')], [0, 'GIF89a of my own'])
})

test('three inputs give a triangle, and four a square; their animations go once round', async () => {
  await average(dots(3), 3, 'triangle.png')
  const triangle = opened(file('triangle.png'))
  for (const [column, row, centre] of [
    [1, 0, [8, 8]],
    [0.5, 1, [20, 8]],
    [1.5, 1, [8, 20]],
    [0, 2, [32, 8]],
    [1, 2, [20, 20]],
    [2, 2, [8, 32]],
  ])
    close(centreOf(triangle.at, column * SIDE, row * SIDE), centre, 0.3)
  assert.equal(triangle.at(0, 0), [255, 255, 255, 255])
  const tourOf = (name) => shotsOf(file(name)).flatMap((shot) => centreOf(shot))
  close(tourOf('triangle.gif'), [8, 8, 20, 8, 32, 8, 20, 20, 8, 32, 8, 20], 0.3)

  await average(dots(4), 3, 'square.png')
  const square = opened(file('square.png'))
  for (const i of range(9)) {
    const [column, row] = [i % 3, Math.floor(i / 3)]
    close(centreOf(square.at, column * SIDE, row * SIDE), [8 + 12 * column, 8 + 12 * row], 0.3)
  }
  close(tourOf('square.gif'), [8, 8, 20, 8, 32, 8, 32, 20, 32, 32, 20, 32, 8, 32, 8, 20], 0.3)
  const { shape, frameWeights } = await jsonOf(['average', ...dots(3), '--frames', '2'])
  assert.equal(
    [shape, frameWeights],
    [
      [3, SIDE, SIDE],
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    ],
  )
})

test('an animation keeps a transparent ground, and comes near colours too many for its palette', async () => {
  await average(dots(2, [255, 0, 0, 255], [0, 0, 0, 0]), 3, 'clear.gif')
  const [, clear] = shotsOf(file('clear.gif'))
  assert.equal([clear(20, 8), clear(8, 8)[3]], [[255, 0, 0, 255], 0])
  const scene = (turn) => (x, y) => [128 + 120 * Math.sin(x / 5 + turn), 6 * y, 128 + 120 * Math.cos((x + y) / 7)]
  await average(
    [0, 1].map((turn) => pictureFile(`scene-${turn}.png`, SIDE, SIDE, scene(turn))),
    2,
    'scenes.png',
  )
  const [[shot], { at }] = [shotsOf(file('scenes.gif')), opened(file('scenes.png'))]
  const error = range(SIDE).reduce((total, i) => total + l1(shot(i, i), at(i, i)) / 3 / SIDE, 0)
  // Evenly spread, 256 colours would be 40 levels apart, and off by 10 on average.
  assert.ok(error < 10, String(error))
})

test('a volume is drawn as a shaded solid, which moves from one input to the other', async () => {
  const ball = (cx) =>
    range(16 ** 3).map((i) => +(Math.hypot((i >> 8) - cx, ((i >> 4) & 15) - 7.5, (i & 15) - 7.5) < 3))
  await average(
    [3.5, 11.5].map((cx) => file(`ball-${cx}.npy`, floatNpy([16, 16, 16], ball(cx)))),
    3,
    'balls.gif',
  )
  const middles = shotsOf(file('balls.gif')).map((shot) => {
    const covered = range(128).filter((x) => shot(x, 64)[0] < 250)
    return (covered[0] + covered.at(-1)) / 2
  })
  // The view is 20 cells wide, and turned by 0.35.
  close(
    middles,
    [-4, 0, 4].map((x) => 63.5 + 6.4 * x * Math.cos(0.35)),
    2,
  )
})

test.run()
