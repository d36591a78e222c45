// What each acceleration earns: the same problems on a copy of the build from which it has been taken out.
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import * as whole from 'debiased-sinkhorn'
import { fourShapes, measureOf, randomFrom, spectrum, thinRing } from '../examples/shapes.js'
import { bumps } from './large-inputs.js'
import { duration, inTurns, timed } from './timing.js'

/** A file under solvers, a piece of it, and what takes its place. */
const LEFT_OUT = {
  momentum: ['accelerations/momentum.js', 'previous && share > 0', 'false'],
  'five steps of d': ['barycenter/pace.js', 'stepsOfD: 5', 'stepsOfD: 1'],
  'L-BFGS': ['accelerations/ascent.js', '...lbfgs(run, iteration)', 'look: (s) => s, move: (s) => ({ a: s.next })'],
  Newton: ['accelerations/newton.js', 'MAX_ROWS = 1024', 'MAX_ROWS = 0'],
  'step on a line': ['accelerations/line.js', '[50, 100]', '[50, Infinity]'],
  'ε-scaling': ['accelerations/epsilon-scaling.js', 'EASY_RATIO = 100', 'EASY_RATIO = Infinity'],
  reheating: ['accelerations/epsilon-scaling.js', 'STALL_SWEEPS = 200', 'STALL_SWEEPS = Infinity'],
  'warm-up': ['barycenter/cold-start.js', '[25, 1e5]', '[1e5, 1e5]'],
  cycles: ['accelerations/cycles.js', 'LONG_RATIO = 500', 'LONG_RATIO = Infinity'],
  'coarse start': ['barycenter/solve.js', 'coarseFirst, //', '//'],
  window: ['barycenter/solve.js', 'onWindow, //', '//'],
  alternation: [
    'barycenter/accelerated.js',
    'next = course.alternates',
    'next = (course.alternates && run.countSweep(), false)',
  ],
  'plan rounding': ['barycenter/plan-rounding.js', 'LEAST_RANGE = 50', 'LEAST_RANGE = Infinity'],
}

/** A solve is given up after this many times the time with everything in. */
const PATIENCE = 20
const SMALL_SWEEPS = 20_000

async function without(root, [file, piece, replacement]) {
  const copy = mkdtempSync(join(root, 'build-'))
  cpSync(fileURLToPath(new URL('../dist', import.meta.url)), copy, { recursive: true })
  const path = join(copy, 'engine', file)
  const parts = readFileSync(path, 'utf8').split(piece)
  if (parts.length !== 2) throw new Error(`"${piece}" fits ${parts.length - 1} places in ${file}`)
  writeFileSync(path, parts.join(replacement))
  return import(pathToFileURL(join(copy, 'index.js')))
}

/** Lines of 3 to 12 cells, with masses over six decades and cost/ε from 10 to 10⁶. */
function smallProblems(count) {
  const random = randomFrom(7)
  return Array.from({ length: count }, (_, i) => {
    const cells = 3 + Math.floor(10 * random())
    const line = whole.unwrap(whole.regularGrid([cells]))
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
function attempt({ barycenter }, problems, limit = Infinity) {
  const deadline = performance.now() + 1000 * limit
  const signal = {
    get aborted() {
      return performance.now() > deadline
    },
  }
  const { result, seconds } = timed(() =>
    problems.map(([inputs, options]) => barycenter(inputs, { ...options, signal })),
  )
  const sweeps = result.reduce((total, { left, right }) => total + (right ?? left.last).iterations, 0)
  const unsolved = result.filter(({ left }) => left).length
  return { seconds, isCutShort: signal.aborted, detail: `(${sweeps})${unsolved ? ` ${unsolved} fail` : ''}` }
}

function slowdown(library, problems, usual) {
  const { seconds, detail, isCutShort } = attempt(library, problems, PATIENCE * usual + 1)
  if (isCutShort) return `over ${PATIENCE}`
  // A fresh copy is slow until the engine has compiled it.
  const rounds = Math.min(15, Math.ceil(1 / seconds))
  const contenders = [whole, library].map((each) => () => attempt(each, problems).seconds)
  if (rounds > 1) inTurns(rounds, contenders.slice(1))
  const [ours, theirs] = inTurns(rounds, contenders)
  return `${(theirs / ours).toFixed(1)} ${detail}`
}

export async function accelerations({ ellipses }) {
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
  const row = (name, cells) => console.log(`  ${name.padEnd(16)}${cells.map((cell) => cell.padStart(22)).join('')}`)
  const usual = Object.values(sets).map((problems) => attempt(whole, problems) && attempt(whole, problems))
  row('', Object.keys(sets))
  row(
    'with all',
    usual.map(({ seconds, detail }) => `${duration(seconds)} ${detail}`),
  )
  const root = mkdtempSync(join(tmpdir(), 'sinkhorn-bench-'))
  try {
    writeFileSync(join(root, 'package.json'), '{ "type": "module" }')
    symlinkSync(fileURLToPath(new URL('../node_modules', import.meta.url)), join(root, 'node_modules'), 'junction')
    for (const [name, edit] of Object.entries(LEFT_OUT)) {
      const library = await without(root, edit)
      row(
        name,
        Object.values(sets).map((problems, i) => slowdown(library, problems, usual[i].seconds)),
      )
    }
  } finally {
    rmSync(root, { recursive: true, force: true })
  }
}
