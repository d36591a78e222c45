// From files as people save them to results that they can read.
import { mkdirSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { readArray } from '../../src/io/arrays.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy, nifti, npy } from '../support/file-makers.js'
import { range, spike } from '../support/fixtures.js'
import { disc, pictureFile } from '../support/pictures.js'

const table = (name, text) => file(name, text.replaceAll(' / ', '\n'))
const exactCost = async (...argv) => (await jsonOf(['divergence', ...argv, '--method', 'exact'])).value
const errorOf = async (...argv) => (await command(argv)).err

/** Its header, and then its numbers to three places. */
async function printed(...argv) {
  const [header, ...rows] = (await command(argv)).out.trim().split('\n')
  return [
    header,
    ...rows.map((row) =>
      row
        .split(',')
        .map((cell) => +Number(cell).toFixed(3))
        .join(),
    ),
  ].join(' / ')
}

const [at10, at30] = [
  table('at10.csv', 'x,count / 10,1 / 20,0 / 30,0'),
  table('at30.csv', 'x,count / 10,0 / 20,0 / 30,1'),
]

test('positions become the axis, and come back in the output', async () => {
  close(await exactCost(at10, at30), 400, 1e-9)
  assert.is(await printed('barycenter', at10, at30), 'x,mass / 10,0 / 20,1 / 30,0')
  assert.is(
    await printed('barycenter', at10, at30, '--frames', '2'),
    'x,"frame 1","frame 2" / 10,1,0 / 20,0,0 / 30,0,1',
  )
  assert.equal((await jsonOf(['barycenter', at10, at30])).positions, [[10, 20, 30]])
  const uneven = table('uneven.csv', 'ppm,a,b / 9,1,0 / 8,0,0 / 5,0,0 / 1,0,2')
  assert.is(await printed('barycenter', uneven), 'ppm,mass / 9,0 / 8,0 / 5,1 / 1,0')
  close(await exactCost(uneven), 64, 1e-9)
  close(await exactCost(at10, at30, '--extents', '1:0'), 1, 1e-9)
  const corners = ['1,1,0 / 2,0,0', '1,0,0 / 2,0,1'].map((rows, k) => table(`cross-${k}.csv`, `r,10,20 / ${rows}`))
  close(await exactCost(...corners), 101, 1e-9)
  assert.is(await printed('barycenter', ...corners, '--weights', '0,1'), 'r,10.0,20.0 / 1,0,0 / 2,0,1')
})

test('files with different positions work together, in every command', async () => {
  const far = table('far.csv', 'x,count / 70,1 / 60,0 / 50,0')
  close(await exactCost(at10, far), 3600, 1e-8)
  assert.is(await printed('barycenter', at10, far), 'x,mass / 10,0 / 20,0 / 30,0 / 40,1 / 50,0 / 60,0 / 70,0')
  for (const name of ['between.csv', 'between.npy']) {
    await command(['barycenter', at10, far, '-o', file(name)])
    assert.match((await command(['certify', file(name), at10, far])).out, /^GOOD/m)
  }
  close((await jsonOf(['coordinates', file('between.csv'), at10, far, '--epsilon', '100'])).weights, [0.5, 0.5], 0.01)
  await command(['average', at10, far, '-o', file('between.svg')])
  assert.match(readFileSync(file('between.svg'), 'utf8'), />70<[^]*>x</)
  assert.match(
    await errorOf('divergence', at10, table('four.csv', '1,2,3,5')),
    /with positions, but \S+four.csv is 4 with none/,
  )
})

test('each column is a measure when that is asked for, and years in a header are none', async () => {
  const columns = table('columns.csv', 'alice,bob / 8,0 / 0,0 / 0,3')
  close((await jsonOf(['barycenter', columns, '--by-column'])).barycenter, [0, 1, 0], 1e-6)
  assert.match(await errorOf('barycenter', columns, '--stack'), /names 2 series.*--by-column/)
  const years = table('years.csv', 'name,2019,2020,2021 / alice,1,0,0 / bob,0,0,5')
  assert.is(await printed('barycenter', years, '--stack'), 'x,mass / 2019,0 / 2020,1 / 2021,0')
  assert.match((await jsonOf(['divergence', years, at10])).rows.join(), /years.csv\[alice\].*years.csv\[bob\]/)
})

test('the columns of clouds are matched by name, and their ids and text are no coordinates', async () => {
  const xy = table('xy.csv', 'x,y / 0.5,5.5 / 1.5,7.5')
  for (const text of [
    'y,x / 5.5,0.5 / 7.5,1.5',
    'point_id,X,Y / 101,0.5,5.5 / 102,1.5,7.5',
    'x,y,label / 0.5,5.5,cat / 1.5,7.5,dog',
    'x,y,Mass (kg) / 0.5,5.5,3 / 1.5,7.5,3',
  ])
    close(await exactCost(xy, table('other.csv', text), '--points'), 0, 1e-9)
  const xyz = table('xyz.csv', 'z,y,x / 9,5.5,3.5 / 9,7.5,4.5')
  close(await exactCost(xy, xyz, '--points', '--columns', 'x,y'), 9, 1e-9)
  assert.match(await errorOf('divergence', xy, xyz, '--points'), /2 coordinates a point \("x", "y"\) but .*--columns/)
  assert.match(
    await errorOf('divergence', xy, table('yz.csv', 'y,z / 1,2'), '--points'),
    /give the columns the same names/,
  )
  assert.match(await errorOf('divergence', xy, table('uv.csv', 'u,v / 1,2'), '--points'), /matched by order/)
  const pair = [table('p.csv', '=lon,lat / 0,0'), table('q.csv', 'lat,=lon / 4,2')]
  assert.is(await printed('barycenter', ...pair, '--points'), "'=lon,lat,mass / 1,2,1")
})

test('NIfTI volumes go in and out with their voxel sizes', async () => {
  const affine = [
    [-2, 0, 0, 90],
    [0, 3, 0, 0],
    [0, 0, 1, 5],
  ]
  const ends = [0, 5].map((cell) => file(`end-${cell}.nii.gz`, gzipSync(nifti([3, 2, 1], spike(6, cell), { affine }))))
  close(await exactCost(...ends), 4 ** 2 + 3 ** 2, 1e-9)
  await command(['barycenter', ...ends, '--weights', '0,1', '-o', file('out.nii')])
  const bytes = readFileSync(file('out.nii'))
  assert.equal(
    range(12).map((i) => bytes.readFloatLE(280 + 4 * i)),
    affine.flat(),
  )
  close(
    range(6).map((i) => bytes.readDoubleLE(352 + 8 * i)),
    spike(6, 5),
    1e-9,
  )
  await command(['barycenter', ...ends, '--frames', '2', '-o', file('out.nii.gz')])
  close((await readArray(file('out.nii.gz'), {})).values, [...spike(6, 0), ...spike(6, 5)], 1e-9)
  const turned = file('turned.nii', nifti([3, 2, 1], spike(6, 0), { affine: [affine[1], affine[0], affine[2]] }))
  assert.match(await errorOf('divergence', ends[0], turned), /turned or placed differently/)
})

test('a folder gives its files in the order of their numbers, and - gives standard input', async () => {
  mkdirSync(file('runs'))
  for (const [name, text] of Object.entries({
    'run10.csv': '0,0,1',
    'run9.csv': '1,0,0',
    'notes.md': 'none',
    '.hidden.csv': 'x',
  }))
    file(`runs/${name}`, text)
  const { out, err } = await command(['barycenter', file('runs'), '--weights', '1,0', '--json'])
  close(JSON.parse(out).barycenter, [1, 0, 0], 1e-9)
  assert.match(err, /1 of its entries .* notes.md/)
  assert.match(await errorOf('barycenter', file('runs'), '-o', file('runs/run9.csv')), /never overwritten/)
  const bytes = floatNpy([3], [0, 0, 1])
  const piped = await command(['divergence', file('runs/run9.csv'), '-', '--method', 'exact'], {
    input: [bytes.subarray(0, 9), bytes.subarray(9)],
  })
  close(Number(piped.out), 1, 1e-9)
  assert.match(piped.err, /standard input: .npy of 3 bins/)
  assert.match(await errorOf('divergence', '-', '-'), /only once/)
})

test('NaN is refused with the flag that makes it 0', async () => {
  const files = [
    [NaN, 0, 1],
    [1, 0, 0],
  ].map((values, k) => file(`nan-${k}.npy`, floatNpy([3], values)))
  assert.match(await errorOf('divergence', ...files), /nan-0.npy: the value at \[0\].* --missing-as-zero/)
  close(await exactCost(...files, '--missing-as-zero'), 1, 1e-9)
})

test('one line says how all the files were read, and a note that holds for many stands once', async () => {
  const pictures = range(6).map((k) =>
    pictureFile(`map-${k}.png`, 24, 24, disc(8 + k, 12, 3, [253, 231, 37], [68, 1, 84])),
  )
  const lines = (await errorOf('barycenter', ...pictures, '--method', 'ibp', '--json')).trim().split('\n')
  assert.is(lines.length, 3)
  ;[
    /^read .* and 3 more: PNG of 24×24 cells, bright is mass$/,
    /and 3 more: its background holds/,
    /and 3 more: its colour is dropped/,
  ].forEach((words, i) => assert.match(lines[i], words))
  assert.match(
    await errorOf('divergence', at10, table('many.csv', 'x,count / 10,500 / 20,0 / 30,0')),
    /totals range from 1 in \S+ to 500 in/,
  )
  const named = ['a,1 / b,2', 'b,2 / a,1'].map((text, k) => table(`named-${k}.csv`, text))
  assert.match(await errorOf('divergence', ...named), /name their rows differently/)
})

test('a volume past the limit is refused from its header', async () => {
  // Neither has its data, which a reader would have to complain of.
  for (const bytes of [npy('|u1', [400, 400, 400], Uint8Array.of(1)), gzipSync(nifti([400, 400, 400], [1]))])
    assert.match(
      await errorOf('barycenter', file('huge', bytes)),
      /400×400×400 cells, and the solver's 4 GiB .* --size/,
    )
})

test.run()
