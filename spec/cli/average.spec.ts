import { readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { spectrum, trueCopies } from '../../examples/shapes.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy } from '../support/file-makers.js'
import { range } from '../support/fixtures.js'
import { disc, l1, opened, pictureFile } from '../support/pictures.js'

const OUT = file('average.png')
const WHITE = [255, 255, 255, 255]

/** A small disc at the top left and a large one at the bottom right. Half way, the radius is 8 about (22, 24). */
const discs = (first, second = first) => [
  pictureFile('first.png', 48, 48, disc(10, 12, 5, ...first)),
  pictureFile('second.png', 48, 48, disc(34, 36, 11, ...second)),
]

async function averaged(files, ...flags) {
  const { code, out, err } = await command(['average', ...files, '--out', OUT, ...flags])
  assert.is(code, 0)
  assert.match(err, /^read [^\n]*\n$/)
  return { ...opened(OUT), out: err + out }
}

function hasDisc({ at }, ink, paper, within = 8) {
  for (const [x, y] of range(48 * 48).map((i) => [i % 48, Math.floor(i / 48)])) {
    const radius = Math.hypot(x - 22, y - 24)
    if (radius < 6) close(at(x, y), ink, within)
    if (radius > 10.5) close(at(x, y).slice(paper[3] ? 0 : 3), paper.slice(paper[3] ? 0 : 3), 2)
  }
}

test('between a shape at two places and sizes lies that shape, within 0.1 in L1 and evenly bright', async () => {
  for (const { inputs, truth } of trueCopies(128)) {
    const files = inputs.map(({ masses }, k) => {
      const peak = Math.max(...masses)
      return pictureFile(`copy-${k}.png`, 128, 128, (x, y) => (255 * masses[128 * y + x]) / peak)
    })
    assert.ok(l1((await jsonOf(['average', ...files])).barycenter, truth.masses) < 0.1)
    const [{ at }, peak] = [await averaged(files), Math.max(...truth.masses)]
    const body = range(128 * 128).filter((i) => [0, 2, -2, 256, -256].every((step) => truth.masses[i + step] === peak))
    assert.ok(body.length > 100 && body.every((i) => at(i % 128, i >> 7)[0] > 0.9 * 255))
  }
})

test('between two spectra of narrow lines lies the half-way one', async () => {
  const files = [0, 0.02].map((shift, k) => file(`spectrum-${k}.npy`, floatNpy([2000], spectrum(2000, shift).masses)))
  const { barycenter, epsilon, iterations } = await jsonOf(['average', ...files])
  assert.ok(l1(barycenter, spectrum(2000, 0.01).masses) < 0.1)
  assert.ok(epsilon < 1e-5 && iterations < 300)
})

const STYLES = {
  'dark on white': [[30, 30, 30, 255], WHITE],
  'black on grey paper': [
    [0, 0, 0, 255],
    [208, 208, 208, 255],
  ],
  'dim on black': [
    [90, 90, 90, 255],
    [0, 0, 0, 255],
  ],
  'red on nothing': [
    [200, 0, 0, 255],
    [0, 0, 0, 0],
  ],
  viridis: [
    [253, 231, 37, 255],
    [68, 1, 84, 255],
  ],
}

for (const [name, style] of Object.entries(STYLES))
  test(`${name} comes out as ${name}`, async () => hasDisc(await averaged(discs(style)), ...style))

test('colours blend, each part keeps its own, and an input in another style takes that of the first', async () => {
  hasDisc(await averaged(discs([[255, 0, 0], 255], [[0, 0, 255], 255])), [128, 0, 128, 255], WHITE)
  hasDisc(await averaged(discs([0, 255], [255, 0])), [0, 0, 0, 255], WHITE)
  const halves = (cx) => (x, y) => disc(cx, 24, 10, y < 24 ? [255, 0, 0] : [0, 0, 255], 255)(x, y)
  const { at } = await averaged([12, 36].map((cx) => pictureFile(`halves-${cx}.png`, 48, 48, halves(cx))))
  close([...at(24, 18), ...at(24, 30)], [255, 0, 0, 255, 0, 0, 255, 255], 8)
})

test('it prints its defaults, and with them barycenter gives the same', async () => {
  const files = discs([0, 255])
  const { out } = await averaged(files)
  assert.match(out, /first.png, \S+second.png: PNG of 48×48, marks on #ffffff/)
  const [, epsilon, damping] = /epsilon (\S+) \(the default here.*damping (\S+) /.exec(out)
  assert.match(out, /masses within 0\.\d+ in L1/)
  const typed = await jsonOf([
    'barycenter',
    ...files,
    '--epsilon',
    epsilon,
    '--damping',
    damping,
    '--background',
    'auto',
  ])
  assert.equal({ ...typed, seconds: 0 }, { ...(await jsonOf(['average', ...files])), seconds: 0 })
  for (const [method, expected] of [
    ['ibp', undefined],
    ['product', 0.5],
  ])
    assert.is((await jsonOf(['average', ...files, '--method', method])).damping, expected)
})

test('pictures of different sizes are fitted to one canvas, and large ones are scaled down', async () => {
  const [small] = discs([0, 255])
  const wide = pictureFile('wide.png', 480, 240, disc(340, 120, 110, 0, 255))
  const fitted = await averaged([small, wide], '--size', '48')
  assert.match(fitted.out, /wide.png: PNG of 240×480, .*scaled to 48×48/)
  close([...fitted.at(22, 18), ...fitted.at(22, 30)], [0, 0, 0, 255, ...WHITE], 8)
  const sizeOf = ({ width, height }) => [width, height]
  assert.equal(sizeOf(await averaged([small, wide], '--size', '40x30')), [40, 30])
  assert.equal(sizeOf(await averaged([wide, wide], '--epsilon', '0.01')), [384, 192])
})

test('a photograph keeps its colours and its brightness, and a drawing beside it is taken whole', async () => {
  const sceneAt = (x, y) => [128 + 100 * Math.sin(x / 9), 40 + 3 * y, 128 + 90 * Math.cos((x + y) / 11)]
  const photograph = pictureFile('scene.png', 64, 48, sceneAt)
  for (const flags of [[], ['--invert'], ['--background', 'none']]) {
    const { at, out } = await averaged([photograph, photograph], ...flags)
    assert.match(out, flags[0] === '--invert' ? 'so dark is mass' : 'so bright is mass')
    for (const [x, y] of [
      [10, 10],
      [30, 24],
      [50, 38],
    ])
      close(at(x, y), [...sceneAt(x, y), 255], 5)
  }
  const { at, out } = await averaged([discs([0, 255])[1], photograph], '--weights', '1,0')
  assert.match(out, /cropped and scaled/)
  close(at(10, 10), WHITE, 8)
})

test('histograms are plotted with their inputs, or printed, and --size merges their bins', async () => {
  const bump = (centre) => range(40).map((i) => Math.exp(-((i - centre) ** 2) / 8))
  const files = [file('a&b.csv', bump(10).join('\n')), file('c.csv', bump(30).join('\n'))]
  await command(['average', ...files, '--extents', '100:139', '--out', file('plot.svg')])
  const svg = readFileSync(file('plot.svg'), 'utf8')
  const peaks = [...svg.matchAll(/class="(\w+)" d="M([^"V]+)/g)].map(([, kind, course]) => {
    const points = course.split('L').map((point) => point.split(' ').map(Number))
    return [kind, points.reduce((top, point) => (point[1] < top[1] ? point : top))[0]]
  })
  const tickAt = (label) => Number(new RegExp(`x="([\\d.]+)"[^>]*>${label}<`).exec(svg)[1])
  assert.equal(peaks, [
    ['input', tickAt(110)],
    ['input', tickAt(130)],
    ['result', tickAt(120)],
  ])
  assert.match(svg, 'a&amp;b.csv')
  const printed = (await command(['average', ...files, '--size', '20'])).out.trim().split('\n').map(Number)
  assert.equal([printed.length, printed.indexOf(Math.max(...printed))], [20, 10])
})

test('barycenter says when its result rings, in one line, and is silent with damping', async () => {
  const isInCross = (x, y) => Math.min(x, y) < 3 && Math.max(x, y) < 18
  const files = [
    pictureFile('cross.png', 64, 64, (x, y) => 255 * +isInCross(Math.abs(x - 32), Math.abs(y - 32))),
    pictureFile('ring.png', 64, 64, (x, y) => 255 * +(Math.abs(Math.hypot(x - 30, y - 34) - 16) < 4)),
  ]
  const errorOf = async (...flags) =>
    (await command(['barycenter', ...files, '--epsilon', '0.01', '--out', OUT, ...flags])).err.replace(/^read .*\n/, '')
  assert.match(await errorOf(), /^[^\n]* peaks [\d.]+ times as high [^\n]*--damping[^\n]*average[^\n]*\n$/)
  assert.is(await errorOf('--damping', '0.03'), '')
  assert.is(await errorOf('--method', 'ibp'), '')
})

test('certify and verify take a damped result, and give its distance', async () => {
  const [files, flags] = [discs([255, 0]), ['--damping', '0.1', '--epsilon', '0.01']]
  await command(['barycenter', ...files, ...flags, '--out', file('damped.npy'), '--proof', file('damped.json')])
  assert.match(
    (await command(['certify', file('damped.npy'), ...files, ...flags])).out,
    /damping 0.1\n[^]*GOOD[^]*within 0\.0\d+ of the minimiser in L1/,
  )
  assert.match((await command(['verify', file('damped.json')])).out, /damping 0.1\nPROVED[^]*of the minimiser in L1/)
})

test('what cannot be done is refused in words', async () => {
  const files = discs([0, 255])
  const [line, negative] = [file('line.csv', '1\n2\n3\n4'), file('negative.csv', '1\n-0.5\n3\n4')]
  for (const [flags, message] of [
    [[...files], /result is a picture; say where it goes/],
    [[files[0], pictureFile('blank.png', 9, 9, () => 200), '--out', OUT], /blank.png: it is blank/],
    [[...files, '--out', file('no.svg')], /no.svg: a plot is for histograms/],
    [[line, line, '--out', file('no.gif')], /no.gif: an animation is for pictures/],
    [[...files, '--out', file('no.bmp')], /must end in one of .*\.gif, \.svg/],
    [[...files, '--out', files[0]], /never overwritten/],
    [[files[0], line, '--out', OUT], /all must have as many axes/],
    [[line, line, '--size', '2x2'], /give one number/],
    [[line, negative, '--size', '2'], /negative.csv: the value at \[1\]/],
    [[...files, '--size', '1x2x3'], /Write the longest side/],
    [[...files, '--size', '99999'], /the canvas has \d+ cells; the limit/],
    [[...files, '--background', 'constructor'], /Write auto, none/],
    [[...files, '--damping', '-1'], /0 or more/],
    [[line, line, '--method', 'ibp', '--damping', '1'], /damping cannot be combined with method 'ibp'/],
    [[line, line, '--points', '--damping', '1'], /--damping cannot be combined with --points/],
    [[line, line, '--points', '--size', '9'], /--size is not for point clouds/],
  ]) {
    const { code, err } = await command(['average', ...flags])
    assert.match(err, message)
    assert.is(code, 2)
  }
})

test.run()
