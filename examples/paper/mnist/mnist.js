// Digits are embedded by their barycentric coordinates in a random dictionary, and a forest classifies the embedding.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { unwrap } from 'debiased-sinkhorn'
import { coordinatesOfEach } from 'debiased-sinkhorn/batch'
import { randomFrom } from '../../shapes.js'
import { chart } from '../drawing/chart.js'
import { heading, INK, legend, sheet } from '../drawing/sheet.js'
import { duration, timed } from '../report.js'
import { accuracyOf } from './cross-validation.js'
import { firstDigits } from './digits.js'
import { openLedger } from './ledger.js'

/** The sweeps are about those at which the authors' code stops: when no cell changes by 1e-4, after seven at least. */
const PROTOCOL = { digits: 500, atoms: 50, folds: 10, trees: 100, tolerance: 1e-3, sweeps: { debiased: 15, ibp: 7 } }
/** With the paper's mean accuracy over 20 dictionaries. */
const CASES = [
  { method: 'debiased', epsilon: 0.08, published: 0.916 },
  { method: 'ibp', epsilon: 0.08, published: 0.827 },
  { method: 'debiased', epsilon: 0.16, published: 0.879 },
  { method: 'ibp', epsilon: 0.16, published: 0.726 },
]
const NAMES = { debiased: 'debiased', ibp: 'IBP' }

function shuffled(items, seed) {
  const random = randomFrom(seed)
  return items
    .map((item) => [random(), item])
    .sort(([x], [y]) => x - y)
    .map(([, item]) => item)
}

/** The embedding also goes to `file`, for other classifiers. */
async function scoreOf(digits, { method, epsilon }, protocol, file, progress) {
  const [atoms, rest] = [digits.slice(0, protocol.atoms), digits.slice(protocol.atoms)]
  const images = (some) => some.map(({ image }) => image)
  let done = 0
  const onResult = () => progress(`digit ${++done} of ${rest.length}`)
  const options = {
    epsilon,
    method,
    start: 'ones',
    sweeps: protocol.sweeps[method],
    tolerance: protocol.tolerance,
    onResult,
  }
  const fits = unwrap(await coordinatesOfEach(images(rest), images(atoms), options)())
  const samples = fits.map((fit, i) => ({ features: Array.from(unwrap(fit).weights), label: rest[i].label }))
  const header = ['label', ...atoms.map((_, k) => `w${k + 1}`)]
  writeFileSync(file, [header, ...samples.map(({ label, features }) => [label, ...features]), []].join('\n'))
  return accuracyOf(samples, protocol, (folds) => progress(`fold ${folds} of ${protocol.folds}`))
}

const isOf = (one) => (score) => score.method === one.method && score.epsilon === one.epsilon

function summarise(scores, dictionaries) {
  return CASES.map((one) => {
    const accuracies = scores
      .filter((score) => isOf(one)(score) && score.dictionary <= dictionaries)
      .map(({ accuracy }) => accuracy)
    const mean = accuracies.reduce((x, y) => x + y) / dictionaries
    const deviation =
      Math.hypot(...accuracies.map((accuracy) => accuracy - mean)) / Math.sqrt(Math.max(dictionaries - 1, 1))
    return { ...one, mean, deviation }
  })
}

function figureOf(rows, title) {
  const lines = Object.entries(NAMES).flatMap(([method, name]) => {
    const own = rows.filter((row) => row.method === method)
    const through = (key) => own.map((row) => [row.epsilon, row[key]])
    return [
      { name, ink: INK[method], points: through('mean'), errors: own.map(({ deviation }) => deviation) },
      { name: `${name}, in the paper`, ink: INK[method], points: through('published'), dashed: true, thickness: 1.2 },
    ]
  })
  const lowest = Math.min(0.7, ...rows.map(({ mean, deviation }) => mean - deviation))
  const x = { range: [0.07, 0.17], ticks: [0.08, 0.16], label: 'ε' }
  const y = { range: [lowest - 0.02, 1], label: 'accuracy, ± one standard deviation' }
  return sheet([[heading(title)], [chart({ x, y, lines, width: 560, height: 340 })], legend(lines)])
}

export async function run({ out, minutes = 60, dictionaries = 20, ...overrides }, report) {
  const protocol = { ...PROTOCOL, ...overrides }
  const { scores, record } = openLedger(join(out, 'mnist-scores.json'), protocol)
  const digits = firstDigits(protocol.digits)
  const deadline = performance.now() + 60_000 * minutes
  if (scores.length > 0) report.say(`taking up ${scores.length} scores from an earlier run`)

  let finished = 0
  for (let dictionary = 1; dictionary <= dictionaries; finished = dictionary++) {
    const open = CASES.filter((one) => !scores.some((score) => score.dictionary === dictionary && isOf(one)(score)))
    const expected = (1000 * open.length * scores.reduce((total, { seconds }) => total + seconds, 0)) / scores.length
    // The first dictionary is always finished, so that there is something to report.
    if (open.length > 0 && finished > 0 && performance.now() + expected > deadline) break
    for (const one of open) {
      const { method, epsilon } = one
      const label = `dictionary ${dictionary}, ${NAMES[method]} at ε = ${epsilon}`
      const file = join(out, `mnist-${dictionary}-${method}-${epsilon}.csv`)
      const { result: accuracy, seconds } = await timed(() =>
        scoreOf(shuffled(digits, dictionary), one, protocol, file, (state) => report.progress(`${label}: ${state}`)),
      )
      record({ dictionary, method, epsilon, accuracy, seconds })
      report.say(`  ${label}: ${accuracy.toFixed(3)} in ${duration(seconds)}`)
    }
  }

  const rows = summarise(scores, finished)
  const title = `MNIST, ${protocol.folds}-fold accuracy over ${finished} ${finished > 1 ? 'dictionaries' : 'dictionary'}`
  report.say(title)
  for (const { method, epsilon, mean, deviation, published } of rows)
    report.say(
      `  ε = ${epsilon}  ${NAMES[method].padEnd(9)} ${mean.toFixed(3)}${finished > 1 ? ` ± ${deviation.toFixed(3)}` : ''}   the paper: ${published}`,
    )
  return { figures: { mnist: figureOf(rows, title) }, rows, dictionaries: finished }
}
