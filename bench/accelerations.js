// What each acceleration saves: the same problems, solved without it.
import { barycenter, regularGrid, unwrap } from 'debiased-sinkhorn'
import { chooseAccelerations, OVERRIDE } from '../dist/engine/accelerations/choice.js'
import { fourShapes, measureOf, randomFrom, spectrum, thinRing } from '../examples/shapes.js'
import { bumps } from './large-inputs.js'
import { duration, inTurns, timed } from './timing.js'

/** A solve is given up after this many times the time with everything in. */
const PATIENCE = 20
const SMALL_SWEEPS = 20_000

/** Lines of 3 to 12 cells, with masses over six decades and cost/ε from 10 to 10⁶. */
function smallProblems(count) {
  const random = randomFrom(7)
  return Array.from({ length: count }, (_, i) => {
    const cells = 3 + Math.floor(10 * random())
    const line = unwrap(regularGrid([cells]))
    const inputs = [0, 1].map(() =>
      measureOf(
        line,
        Float64Array.from({ length: cells }, () => 1e-6 ** (random() ** 3)),
      ),
    )
    const method = ['debiased', 'ibp', 'product'][i % 3]
    return [inputs, { method, epsilon: 10 ** (-1 - 5 * random()), maxIterations: SMALL_SWEEPS }]
  })
}

/** `detail` has the sweeps in all, and how many of the problems were not solved. */
function attempt(override, problems, limit = Infinity) {
  const deadline = performance.now() + 1000 * limit
  const signal = {
    get aborted() {
      return performance.now() > deadline
    },
  }
  const { result, seconds } = timed(() =>
    problems.map(([inputs, options]) => barycenter(inputs, { ...options, signal, [OVERRIDE]: override })),
  )
  const sweeps = result.reduce((total, { left, right }) => total + (right ?? left.last).iterations, 0)
  const unsolved = result.filter(({ left }) => left).length
  return { seconds, isCutShort: signal.aborted, detail: `(${sweeps})${unsolved ? ` ${unsolved} fail` : ''}` }
}

function slowdown(name, problems, usual) {
  if (!usual.ran.has(name)) return 'not used'
  const without = { without: [name] }
  const { seconds, detail, isCutShort } = attempt(without, problems, PATIENCE * usual.seconds + 1)
  if (isCutShort) return `over ${PATIENCE}`
  const contenders = [{}, without].map((override) => () => attempt(override, problems).seconds)
  const [ours, theirs] = inTurns(Math.min(15, Math.ceil(1 / seconds)), contenders)
  return `${(theirs / ours).toFixed(1)} ${detail}`
}

export function accelerations({ ellipses }) {
  console.log('The time without each acceleration, over the time with all of them, at default settings (sweeps)')
  const sets = {
    ellipses: [[ellipses, { epsilon: 0.002 }]],
    'IBP on them': [[ellipses, { epsilon: 0.002, method: 'ibp' }]],
    rings: [[[thinRing(8), thinRing(54)], { epsilon: 1e-4 }]],
    '256² shapes': [[fourShapes(256), { epsilon: 0.002 }]],
    'dense 256²': [[bumps(2, 256, 2), { epsilon: 0.002 }]],
    'long 256²': [[bumps(2, 256, 2), { epsilon: 2e-4, damping: 0.03 }]],
    spectra: [[[spectrum(1000, 0), spectrum(1000, 0.02)], { epsilon: 3e-6, damping: 0.03 }]],
    '300 small': smallProblems(300),
  }
  const row = (name, cells) => console.log(`  ${name.padEnd(24)}${cells.map((cell) => cell.padStart(22)).join('')}`)
  const usual = Object.values(sets).map((problems) => {
    const ran = new Set()
    attempt({ ran }, problems)
    return { ran, ...attempt({}, problems) }
  })
  row('', Object.keys(sets))
  row(
    'with all',
    usual.map(({ seconds, detail }) => `${duration(seconds)} ${detail}`),
  )
  for (const name of Object.keys(chooseAccelerations({ isUnbalanced: false, readsAreSlow: false }))) {
    if (usual.some(({ ran }) => ran.has(name)))
      row(
        name,
        Object.values(sets).map((problems, i) => slowdown(name, problems, usual[i])),
      )
  }
}
