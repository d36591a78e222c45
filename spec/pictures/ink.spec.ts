import { interpolateMagma, interpolateViridis } from 'd3-scale-chromatic'
import jpeg from 'jpeg-js'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { randomFrom } from '../../examples/shapes.js'
import { describeBackground, inkOf } from '../../src/pictures/ink.js'
import { canvasFor, resampled } from '../../src/pictures/resample.js'
import { stylesOf } from '../../src/pictures/style.js'
import { close } from '../support/assertions.js'
import { range } from '../support/fixtures.js'
import { disc, pixelsOf } from '../support/pictures.js'

const random = randomFrom(5)
const SIDE = 64
const drawn = (colourAt) => pixelsOf(SIDE, SIDE, colourAt)
const spot = (ink, paper) => disc(24, 36, 12, ink, paper)
const isInSpot = (cell) => spot(true, false)(cell % SIDE, Math.floor(cell / SIDE))
const compressed = (pixels) => ({ ...jpeg.decode(jpeg.encode(pixels, 85).data, { useTArray: true }), full: 255 })
const deepened = (pixels) => ({
  ...pixels,
  data: Uint16Array.from(pixels.data, (level, i) => (i % 4 < 3 ? 4 * level : 65535)),
  full: 65535,
})
const rgbOf = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))
const total = (values) => values.reduce((x, y) => x + y, 0)

/** Lit from one corner, and grainy. */
const photographed = (colourAt) => (x, y) => {
  const [light, grain] = [1 - 0.35 * (x / SIDE) ** 2 - (0.1 * y) / SIDE, 12 * (random() - 0.5)]
  return colourAt(x, y).map((level) => level * light + grain)
}

const GROUNDS = {
  'light on black': [drawn(spot(255, 0)), /marks on #000000/],
  'a dim one of 16 bits': [deepened(drawn(spot(200, 0))), /marks on #000000/],
  'dark on white': [drawn(spot(20, 255)), /marks on #ffffff/],
  'faint on grey': [drawn(spot(150, 208)), /marks on #d0d0d0/],
  'a colour as light as its ground': [drawn(spot([255, 60, 60], [0, 170, 160])), /marks on #00aaa0/],
  'black on nothing': [drawn(spot([0, 0, 0, 255], [0, 0, 0, 0])), /transparent/],
  'nothing with colours hidden in it': [
    drawn((x, y) => spot([9, 9, 200, 255], [4 * x, 4 * y, 0, 0])(x, y)),
    /transparent/,
  ],
  viridis: [drawn(spot([253, 231, 36], [68, 1, 84])), /map viridis$/],
  'viridis reversed': [drawn(spot([68, 1, 84], [253, 231, 36])), /map viridis_r/],
  'red on white, which is no colour map': [drawn(spot([255, 0, 0], 255)), /marks on #ffffff/],
  jet: [drawn(spot([127, 0, 0], [0, 0, 127])), /map jet/],
  'a JPEG': [compressed(drawn(spot([0, 0, 90], 255))), /marks on #ffffff/],
  'paper in a shadow': [compressed(drawn(photographed(spot([30, 30, 80], [240, 232, 215])))), /marks on #[b-d]/],
}

for (const [name, [pixels, description]] of Object.entries(GROUNDS)) {
  test(`${name}: the mass lies in the mark`, () => {
    const { background, amounts } = inkOf(pixels)
    assert.match(describeBackground(background), description)
    const inside = amounts.filter((_, cell) => isInSpot(cell))
    assert.ok(total(inside) > 0.97 * total(amounts), `${total(inside) / total(amounts)} of it does`)
    assert.ok(Math.min(...inside) > 0.6 * Math.max(...inside))
  })
}

test('under a colour map the mass is the number that was plotted', () => {
  const valueAt = (x, y) => Math.exp(-((x - 30) ** 2 + (y - 26) ** 2) / 150)
  for (const [name, map] of Object.entries({ viridis: interpolateViridis, magma: interpolateMagma })) {
    const { background, amounts } = inkOf(drawn((x, y) => rgbOf(map(valueAt(x, y)))))
    assert.is(background.map.name, name)
    close(
      amounts,
      range(SIDE * SIDE).map((cell) => valueAt(cell % SIDE, Math.floor(cell / SIDE))),
      2 / 255,
    )
  }
})

test('the grain of paper is not ink, a coloured mark is, and grain alone is blank', () => {
  const paper = (x, y) => [240 + x + 3 * y, 238, 230 - x - 3 * y]
  const inked = (colourAt) =>
    inkOf(pixelsOf(3, 3, colourAt))
      ?.amounts.map(Math.sign)
      .join('')
  assert.is(
    inked((x, y) => (x === 1 && y === 1 ? [240, 238, 90] : paper(x, y))),
    '000010000',
  )
  assert.is(inked(paper), undefined)
})

test('a scene with no even ground has none, and a ground that is named is taken', () => {
  const scene = drawn((x, y) => [128 + 120 * Math.sin(x / 5), 4 * y, 128 + 120 * Math.cos((x * y) / 90)])
  assert.is(inkOf(scene).background.kind, 'none')
  const { amounts } = inkOf(drawn(spot(255, 0)), [1, 1, 1])
  assert.ok(amounts.every((amount, cell) => amount === +!isInSpot(cell)))
})

test('merging pixels as they are read keeps the mean, in a block cut short too', () => {
  const { shape, amounts } = inkOf(
    pixelsOf(7, 5, (x, y) => (x === 6 && y === 4 ? 255 : x === 1 && y === 1 ? 255 : 0)),
    [0, 0, 0],
    3,
  )
  assert.equal(shape, [2, 3])
  close(amounts, [1 / 9, 0, 0, 0, 0, 1 / 2])
})

test('resampling keeps the density: by area when it shrinks, along a slope when it enlarges', () => {
  const along = (values, length, cells = length) =>
    resampled(Float64Array.from(values), [values.length], [{ length, cells }])
  close(along([3, 0, 6], 2), [2, 4])
  close(along([0, 4], 4), [0, 1, 3, 4])
  close(along([1, 2], 2, 4), [0, 1, 2, 0])
  close(along([1, 2, 3, 4], 4, 2), [2, 3])
  close(
    resampled(
      Float64Array.of(1, 3, 5, 7, 2, 4, 6, 8),
      [2, 4],
      [
        { length: 1, cells: 1 },
        { length: 2, cells: 2 },
      ],
    ),
    [2.5, 6.5],
  )
})

test('a canvas has room for all of each drawing, and is filled by each photograph', () => {
  const lengths = ({ canvas, placements }) => [canvas, ...placements.map((own) => own.map(({ length }) => length))]
  const shapes = [
    [100, 400],
    [300, 300],
  ]
  assert.equal(lengths(canvasFor(shapes, 80)), [
    [80, 80],
    [20, 80],
    [80, 80],
  ])
  assert.equal(lengths(canvasFor(shapes, 80, true)), [
    [40, 80],
    [40, 160],
    [80, 80],
  ])
})

test('a style is lent at full strength, though its own marks are both lighter and darker than its ground', () => {
  const mixed = inkOf(drawn((x, y) => spot(x < 24 ? 60 : 200, 130)(x, y)))
  const [, { tint }] = stylesOf([mixed, inkOf(drawn(spot(255, 0)))])
  assert.equal(tint, [-1, -1, -1])
})

test.run()
