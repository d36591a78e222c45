// --rho and --periods
import { readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { sum } from '../../properties/harness/dense.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { range } from '../support/fixtures.js'

const column = (name, values) => file(name, values.join('\n'))
const bump = (centre) => range(36).map((i) => Math.exp(-(((((10 * i - centre + 540) % 360) - 180) / 20) ** 2)))
const peakOf = ({ barycenter }) => barycenter.indexOf(Math.max(...barycenter))
const totalIn = (text) =>
  sum(
    text
      .trim()
      .split(/[,\s]+/)
      .map(Number),
  )

async function fails(argv, message) {
  const { code, err } = await command(argv)
  assert.is(code, 2)
  assert.match(err, message)
}

test('with --rho the files keep their masses, in every command that has it', async () => {
  const [few, many] = [1, 9].map((total) => column(`${total}.csv`, [0, total, 0]))
  const soft = ['--rho', '1e9', '--epsilon', '0.01']
  const { err, out } = await command(['barycenter', few, many, ...soft, '--proof', file('proof.json')])
  // As ρ grows, roots of masses are averaged.
  close(totalIn(out), 4, 1e-6)
  assert.match(err, /rho 1000000000, of mass 4\n/)
  assert.not.match(err, /scaled to mass 1/)
  assert.match((await command(['verify', file('proof.json')])).out, /rho 1000000000\nPROVED/)
  const average = await jsonOf(['average', few, many, ...soft])
  close([sum(average.barycenter), average.transportedMass, average.rho], [4, 4, 1e9], 1e-6)

  close((await jsonOf(['divergence', few, many, ...soft, '--plan', file('plan.csv')])).value / 1e9, (3 - 1) ** 2, 1e-6)
  close(totalIn(readFileSync(file('plan.csv'), 'utf8')), 3, 1e-6)
  close((await jsonOf(['divergence', few, many, few, ...soft])).values[0], [0, 4e9, 0], 1e3)
  const [one, four] = [1, 4].map((count) => file(`${count}-points.csv`, `x,y\n${'0.5,1.5\n'.repeat(count)}`))
  close((await jsonOf(['divergence', one, four, '--points', ...soft])).value / 1e9, 1, 1e-6)

  await fails(['average', few, many, ...soft, '--damping', '0.03'], /rho cannot be combined with damping/)
  await fails(['barycenter', one, four, '--points', ...soft], /--rho cannot be combined with --points/)
  await fails(['barycenter', few, column('none.csv', [0, 0, 0]), ...soft], /none.csv.*sums to 0/)
})

test('a picture with --rho is painted as strongly as one without', async () => {
  const [heart, ring] = ['heart', 'ring'].map((name) => `examples/pictures/${name}.png`)
  const inkIn = async (name, more) => {
    assert.is((await command(['average', heart, ring, '--size', '48', '--out', file(name), ...more])).code, 0)
    return sum(PNG.sync.read(readFileSync(file(name))).data.map((channel) => 255 - channel))
  }
  close((await inkIn('soft.png', ['--rho', '10'])) / (await inkIn('hard.png', ['--damping', '0'])), 1, 0.1)
})

test('with --periods, bins that have no positions go round the circle, and 330° and 30° average to 0°', async () => {
  const [late, early] = [330, 30].map((centre) => column(`${centre}.csv`, bump(centre)))
  assert.is(peakOf(await jsonOf(['average', late, early, '--periods', '360'])), 0)
  assert.is(peakOf(await jsonOf(['average', late, early])), 18)
  close((await jsonOf(['divergence', late, early, '--periods', '360'])).value, 3600, 1e-3)
  close(
    (await jsonOf(['divergence', late, early, '--periods', '24', '--extents', '0:23.333333333333'])).value,
    16,
    1e-5,
  )
  close(
    (await jsonOf(['coordinates', column('0.csv', bump(0)), late, early, '--periods', '360'])).weights,
    [0.5, 0.5],
    0.01,
  )

  await fails(['average', late, early, '--periods', '360,none'], /2 entries for 1 axis/)
  await fails(['average', late, early, '--periods', 'day'], /or none, for each axis/)
  await fails(['divergence', late, early, '--periods', '360', '--method', 'exact'], /takes no periods/)
})

test('files that cover different arcs get a barycenter on the whole circle', async () => {
  const arc = (name, first) =>
    file(name, `angle,count\n${[1, 4, 9, 4, 1].map((count, i) => `${first + 10 * i},${count}`).join('\n')}`)
  const result = await jsonOf(['average', arc('west.csv', 310), arc('east.csv', 10), '--periods', '360'])
  assert.equal([result.barycenter.length, result.positions[0][peakOf(result)] % 360], [36, 0])
})

test('a table or a cloud may have one straight axis and one round one', async () => {
  const table = (name, row, cell) =>
    file(
      name,
      range(3)
        .map((i) =>
          range(12)
            .map((j) => +(i === row && j === cell))
            .join(' '),
        )
        .join('\n'),
    )
  const settings = ['--periods', 'none,24', '--epsilon', '0.5']
  close(
    (await jsonOf(['divergence', table('a.txt', 0, 11), table('b.txt', 2, 0), ...settings])).value,
    4 ** 2 + 2 ** 2,
    1e-9,
  )
  const [late, early] = [file('late.csv', 'height,hour\n1.5,23\n'), file('early.csv', 'height,hour\n4.5,1\n')]
  close((await jsonOf(['divergence', late, early, '--points', ...settings])).value, 3 ** 2 + 2 ** 2, 1e-9)
})

test.run()
