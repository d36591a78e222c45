// Each experiment at a tiny size, held to what the paper says of it.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import * as convergence from '../../examples/paper/convergence.js'
import * as ellipses from '../../examples/paper/ellipses.js'
import * as gaussians from '../../examples/paper/gaussians.js'
import { accuracyOf, stratified } from '../../examples/paper/mnist/cross-validation.js'
import { firstDigits } from '../../examples/paper/mnist/digits.js'
import * as mnist from '../../examples/paper/mnist/mnist.js'
import * as rabbit from '../../examples/paper/rabbit/rabbit.js'
import { terminalReport } from '../../examples/paper/report.js'
import * as truth from '../../examples/paper/truth.js'
import { randomFrom } from '../../examples/shapes.js'
import { close } from '../support/assertions.js'
import { file } from '../support/command.js'
import { range } from '../support/fixtures.js'

function listening() {
  const heard = { said: [], progress: [] }
  return { heard, say: (line) => heard.said.push(line), progress: (line) => heard.progress.push(line) }
}

/** Runs an experiment, and checks that it showed progress and that its figures hold so many lines or pictures. */
async function ran(experiment, settings, mark, counts) {
  const report = listening()
  const outcome = await experiment.run(settings, report)
  assert.ok(report.heard.progress.length > 0)
  const figures = Object.values(outcome.figures)
  assert.equal(
    figures.map((svg) => svg.match(mark).length),
    counts,
  )
  for (const svg of figures) assert.not.match(svg.replace(/base64,[^"]*/g, ''), /NaN|undefined|Infinity/)
  return outcome
}

const CURVE = /<path d="M[^"]*L/g

test('gaussians: every variance is the one that its theorem gives', async () => {
  const { rows } = await ran(gaussians, { size: 151 }, CURVE, [12, 12, 23])
  for (const { variance, predicted } of Object.values(rows).flat()) close(variance, predicted, 1e-4)
  // With equal variances σ², they are σ² + ε/2, σ² − ε/2 or 0, and σ².
  close(
    rows['gaussians-three'].map(({ variance }) => variance),
    [0.185, 0.135, 0.16, 0.26, 0.06, 0.16, 0.66, 0, 0.16],
    1e-4,
  )
})

test('convergence: Algorithm 1 reaches its Gaussian at a linear rate, as fast as IBP', async () => {
  const { traces } = await ran(convergence, { size: 150 }, CURVE, [4])
  for (const { steps } of traces) {
    assert.ok(steps.at(-1).error <= 1e-8)
    const fall = (sweep) => Math.log(steps[sweep].error / steps[sweep + 20].error)
    close(fall(50) / fall(80), 1, 0.1)
  }
  close(traces[1].steps.length / traces[0].steps.length, 1, 0.2)
})

test('ellipses: by exact W₂², exact is best on the grid, and debiased and sharp beat IBP', async () => {
  const { rows } = await ran(ellipses, { size: 20, count: 3 }, /<image/g, [8])
  const [ibp, product, debiased, sharp, free, exact] = rows.map(({ objective }) => objective)
  assert.ok(exact <= Math.min(ibp, product, debiased, sharp) && Math.max(debiased, sharp, free) < ibp)
  close(exact, rows[5].result.lowerBound, 1e-8)
})

test('rabbit: both methods move the mean evenly, and the debiased shapes are thinner', async () => {
  const { rows } = await ran(rabbit, { size: 24 }, /<image/g, [10])
  const [ibp, debiased] = [rows.slice(0, 5), rows.slice(5)]
  close(debiased[0].mean, [0, 0, 0], 1e-6)
  debiased.forEach(({ share, mean, filled }, i) => {
    for (const found of [mean, ibp[i].mean])
      close(
        found,
        debiased[4].mean.map((x) => share * x),
        0.01,
      )
    assert.ok(filled < 0.8 * ibp[i].filled)
  })
})

test('truth: the damped barycenter is nearer to it than IBP, and rings less than the undamped one', async () => {
  const { rows } = await ran(truth, { size: 64, bins: 1000 }, /<image/g, [15])
  for (const [ibp, , damped] of rows) assert.ok(damped.error < 0.6 * ibp.error && damped.peak < 1.3)
  for (const [, debiased, damped] of rows.slice(0, -1)) assert.ok(damped.peak < debiased.peak)
})

test('mnist: the embedding tells digits apart, and a stopped run is taken up where it ended', async () => {
  assert.equal(
    firstDigits(6).map(({ label }) => label),
    [0, 4, 1, 2, 1, 3],
  )
  const settings = {
    out: file('mnist'),
    digits: 72,
    atoms: 12,
    folds: 3,
    trees: 15,
    tolerance: 1e-2,
    sweeps: { debiased: 6, ibp: 3 },
  }
  mkdirSync(settings.out)
  const first = await ran(mnist, { ...settings, minutes: 0 }, CURVE, [4])
  assert.is(first.dictionaries, 1)
  // Guessing gets a fifth right, give or take 0.05.
  for (const { mean } of first.rows) assert.ok(mean > 0.4, String(mean))
  assert.is(readFileSync(file('mnist/mnist-1-ibp-0.16.csv'), 'utf8').trim().split('\n').length, 61)

  const report = listening()
  assert.equal((await mnist.run({ ...settings, dictionaries: 1 }, report)).rows, first.rows)
  assert.equal(report.heard.progress, [])
  assert.is((await mnist.run({ ...settings, dictionaries: 2 }, report)).dictionaries, 2)
  assert.ok(report.heard.progress.every((line) => line.startsWith('dictionary 2')))

  const failure = (changed) => mnist.run({ ...settings, ...changed }, report).then(String, ({ message }) => message)
  assert.match(await failure({ trees: 16 }), /scores of other settings/)
  for (const [text, message] of [
    ['{"format": 1, "sco', /cannot be read/],
    ['{"format": 2}', /not a list of scores in format 1/],
  ]) {
    file('mnist/mnist-scores.json', text)
    assert.match(await failure({}), message)
    assert.is(readFileSync(file('mnist/mnist-scores.json'), 'utf8'), text)
  }
})

test('cross-validation is stratified, and does not see the fold that it is tested on', async () => {
  const random = randomFrom(1)
  const noise = range(90).map((i) => ({ label: i % 3, features: range(4).map(random) }))
  assert.is(stratified(noise, 5).filter(({ label, fold }) => label === 1 && fold === 2).length, 6)
  const score = (samples) => accuracyOf(samples, { folds: 3, trees: 10 }, () => {})
  assert.ok((await score(noise)) < 0.55)
  assert.is(
    await score(noise.map(({ label, features }) => ({ label, features: features.map((x) => x + 2 * label) }))),
    1,
  )
})

test('npm run paper writes the figure, and names what is wrong with its arguments', () => {
  const paper = (...argv) => spawnSync(process.execPath, ['examples/paper/main.js', ...argv], { encoding: 'utf8' })
  assert.match(paper('convergence', '--size', '120', '--out', file('figures')).stdout, /wrote .*convergence.svg/)
  assert.ok(existsSync(file('figures/convergence.svg')))
  assert.match(paper('--help').stdout, /^Usage/)
  for (const [argv, message] of [
    [['bunny'], /no experiment "bunny"/],
    [['rabbit', '--size', '2.5'], /--size must be a whole number of at least 16/],
    [['mnist', '--size', '20'], /mnist has no option --size/],
    [['ellipses', '--file', file('absent.npy'), '--out', file('figures')], /no such file/],
  ]) {
    const { status, stderr } = paper(...argv)
    assert.match(stderr, message)
    assert.is(status, 2)
  }
})

test('findings go to standard output, and clear the progress line of a terminal first', () => {
  const written = []
  const stream = (name) => ({ isTTY: true, write: (text) => written.push([name, text]) })
  terminalReport({ stdout: stream('out'), stderr: stream('err') }).say('found')
  assert.equal(written, [
    ['err', '\r\x1b[K'],
    ['out', 'found\n'],
  ])
})

test.run()
