// The commands for coordinates, the rival barycenters and meshes.
import { existsSync, readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { decodeNpy } from '../../src/io/npy.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy } from '../support/file-makers.js'
import { spike } from '../support/fixtures.js'
import { binaryStl, BOX_OBJ, TRIANGLES } from '../support/meshes.js'

const spikes = (name, ...cells) =>
  file(
    name,
    floatNpy(
      cells.length > 1 ? [cells.length, 5] : [5],
      cells.flatMap((cell) => spike(5, cell)),
    ),
  )
const [left, quarter, right] = [0, 1, 4].map((cell) => spikes(`at${cell}.npy`, cell))
const clouds = [file('near.csv', 'x,y\n0,0\n0,4\n'), file('far.csv', 'x,y,mass\n8,0,5\n8,4,5\n')]

async function fails(argv, message) {
  const { code, err } = await command(argv)
  assert.match(err, message)
  assert.is(code, 2)
}

test('barycenter takes the methods sharp and exact, and says what each proves', async () => {
  const argv = ['barycenter', left, right, '--weights', '3,1', '--method']
  const exact = await jsonOf([...argv, 'exact'])
  close([...exact.barycenter, exact.objective, exact.gap], [...spike(5, 1), 3 / 16, 0])
  assert.not('epsilon' in exact)
  const sharp = await jsonOf([...argv, 'sharp', '--epsilon', '0.1'])
  close([...sharp.barycenter, sharp.objective, sharp.stationarity], [...spike(5, 1), 3 / 16, 0], 1e-3)
  assert.not('gap' in sharp)
  assert.match((await command([...argv, 'exact'])).err, /no regularisation\n.*proved within .* by quantiles/)
  assert.match((await command([...argv, 'sharp'])).err, /slopes down by at most/)
  await fails([...argv, 'exact', '--epsilon', '1'], /epsilon cannot be combined with method 'exact'/)
  await fails(['certify', quarter, left, right, '--method', 'exact'], /Allowed choices are debiased, ibp, product/)
})

test('divergence gives the exact and the sharp cost', async () => {
  const exact = await command(['divergence', ...clouds, '--points', '--method', 'exact'])
  close(Number(exact.out), 64)
  assert.match(exact.err, /exact transport cost, proved within/)
  // The plan sends 1/(1 + e) of the mass across, at a further cost of 16.
  close(
    (await jsonOf(['divergence', ...clouds, '--points', '--method', 'sharp', '--epsilon', '16'])).value,
    64 + 16 / (1 + Math.E),
    1e-8,
  )
})

test('barycenter --points writes a cloud that the commands read back', async () => {
  const out = file('between.csv')
  const argv = ['barycenter', ...clouds, '--points', '--weights', '3,1']
  assert.match(
    (await command([...argv, '--out', out])).out,
    /of 2 clouds on \d points of its own.*\n.*points searched.*\nwrote/,
  )
  assert.match(readFileSync(out, 'utf8'), /^x,y,mass\n/)
  close((await jsonOf(['divergence', out, file('expected.csv', 'x,y\n2,0\n2,4\n'), '--points'])).value, 0, 1e-4)
  assert.is((await command(argv)).out, readFileSync(out, 'utf8'))
  const { points, masses, epsilon } = await jsonOf(argv)
  assert.is(epsilon, 0.032)
  close(
    masses.reduce((total, mass, i) => total + mass * points[i][0], 0),
    2,
    1e-3,
  )
  assert.is((await command([...argv, '--max-points', '1'])).code, 3)
  await fails([...argv, '--method', 'ibp'], /--method ibp cannot be combined with --points/)
  await fails([...argv, '--out', file('cloud.png')], /a cloud is no picture/)
  await fails(['barycenter', clouds[0], file('three.csv', 'x,y\n1,2\n3,4\n5,6\n')], /or --points for a cloud/)
  await fails(['barycenter', left, right, '--max-points', '3'], /add --points/)
})

test('coordinates prints a row of weights for one target, or for each of a batch', async () => {
  const { out, err, code } = await command(['coordinates', quarter, left, right, '--epsilon', '0.1'])
  close([code, ...out.split(',').map(Number)], [0, 0.75, 0.25], 1e-3)
  assert.match(err, /among 2 atoms, epsilon 0.1\n/)
  close((await jsonOf(['coordinates', quarter, left, right])).weights, [0.75, 0.25], 1e-3)

  const argv = [
    'coordinates',
    spikes('targets.npy', 1, 2, 4),
    spikes('atoms.npy', 0, 4),
    '--batch',
    '--stack',
    '--epsilon',
    '0.1',
  ]
  const expected = [0.75, 0.25, 0.5, 0.5, 0, 1]
  close((await jsonOf([...argv, '--executor', 'reference'])).weights.flat(), expected, 1e-3)
  const run = await command([...argv, '--out', file('weights.npy')], { isTTY: true })
  assert.match(run.err, /3 in all █{20}/)
  const { shape, values } = decodeNpy(readFileSync(file('weights.npy')))
  close([...shape, ...values], [3, 2, ...expected], 1e-3)
  const short = await command([...argv, '--start', 'ones', '--sweeps', '2', '--max-iterations', '1'])
  assert.match(short.err, /target 0: not converged/)
  assert.is(short.code, 3)
  await fails(['coordinates', quarter, left], /is the only atom/)
  await fails(['coordinates', quarter, left, right, '--batch'], /--batch needs a first axis/)
  await fails(['coordinates', file('targets.npy'), left, right], /holds 3 measures of the atoms' size; add --batch/)
  await fails([...argv, '--sweeps', '1000000000'], /GiB/)
})

test('voxelize turns OBJ and STL into the same volume, which barycenter reads', async () => {
  const [obj, stl] = [file('box.obj', BOX_OBJ), file('BOX.STL', binaryStl(TRIANGLES))]
  const [first, second] = [file('first.npy'), file('second.npy')]
  assert.match(
    (await command(['voxelize', obj, '--size', '10', '--out', first])).out,
    /surface of 6 faces fills \d+ of 10×10×10 cells/,
  )
  assert.is((await jsonOf(['voxelise', stl, '--size', '10', '--out', second])).faces, 12)
  close((await jsonOf(['divergence', first, second])).value, 0, 1e-9)
  assert.is((await jsonOf(['voxelize', obj, '--size', '10', '--fill', 'solid', '--out', first])).occupied, 8 * 4 * 2)
  assert.equal(
    (await jsonOf(['barycenter', first, second, '--epsilon', '0.05', '--out', file('mean.npy')])).shape,
    [10, 10, 10],
  )

  const out = ['--out', file('never.npy')]
  await fails(['voxelize', file('box.ply', ''), ...out], /box.ply: it is neither a Wavefront .obj file nor an .stl one/)
  await fails(['voxelize', file('dust.obj', 'v 0 0 0\n'), ...out], /dust.obj: it has no faces/)
  await fails(
    ['voxelize', file('open.obj', BOX_OBJ.replace(/f.*\n/, '')), '--fill', 'solid', ...out],
    /open.obj: it has no inside/,
  )
  await fails(['barycenter', obj, stl], /box.obj: it is a mesh; turn it into a volume with voxelize/)
  await fails(['voxelize', obj, '--out', file('flat.png')], /write a .npy file/)
  assert.not(existsSync(file('never.npy')))
})

test.run()
