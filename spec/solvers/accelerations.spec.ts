// Each acceleration runs on a problem that it is made for, can be left out, and changes no answer.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { nestedEllipses } from '../../examples/shapes.js'
import { combinations } from '../../properties/harness/dense.js'
import { chooseAccelerations, OVERRIDE } from '../../src/engine/accelerations/choice.js'
import { barycenter, regularGrid, unwrap, wasm } from '../../src/index.js'
import { on } from '../support/fixtures.js'

function solved(inputs, options, without = []) {
  const ran = new Set()
  return { ran, ...unwrap(barycenter(inputs, { ...options, [OVERRIDE]: { without, ran } })) }
}

function bumps(shape, width) {
  const grid = unwrap(regularGrid(shape))
  const points = combinations(grid.axes)
  return [0.3, 0.65].map((centre) => {
    const masses = points.map(
      (point) => 0.01 + Math.exp(-point.reduce((sum, x) => sum + ((x - centre) / width) ** 2, 0)),
    )
    const total = masses.reduce((sum, mass) => sum + mass)
    return on(
      grid,
      masses.map((mass) => mass / total),
    )
  })
}

const ellipses = nestedEllipses(3, 20)
const line = unwrap(regularGrid([3]))
const nearlyBalanced = [1e-5, 1e-6].map((light) => on(line, [0.9, 0.1 - light, light]))

/** An executor that claims, as a GPU does, that reading a number takes as long as eight sweeps. */
const slowToRead = { ...wasm, open: () => Object.assign(wasm.open(), { sweepsPerRead: 8 }) }

const MADE_FOR = {
  momentum: [ellipses, { epsilon: 0.01 }],
  extraStepsOfD: [ellipses, { epsilon: 0.01 }],
  warmUp: [ellipses, { epsilon: 0.01 }],
  window: [ellipses, { epsilon: 0.01 }],
  lbfgs: [ellipses, { epsilon: 0.01, method: 'ibp' }],
  planMomentum: [ellipses, { epsilon: 0.01, method: 'ibp', executor: slowToRead }],
  planRounding: [ellipses, { epsilon: 0.004 }],
  epsilonScaling: [ellipses, { epsilon: 0.001, method: 'ibp', tolerance: 1e-6 }],
  identicalInputs: [[ellipses[0], ellipses[0]], { epsilon: 0.01 }],
  newton: [bumps([12], 0.1), { epsilon: 1e-3, method: 'ibp' }],
  lineStep: [bumps([150], 0.1), { epsilon: 2e-4, method: 'ibp' }],
  alternation: [bumps([150], 0.1), { epsilon: 2e-4, damping: 0.1 }],
  coarseStart: [bumps([130, 130], 0.2), { epsilon: 0.02, tolerance: 1e-3 }],
  twoGridCycles: [bumps([130, 130], 0.2), { epsilon: 0.002, method: 'ibp', tolerance: 1e-6 }, ['coarseStart']],
  restartAtLargerEpsilon: [nearlyBalanced, { epsilon: 1e-5, method: 'ibp' }, ['newton']],
}

test('every acceleration has a problem below', () => {
  const names = Object.keys(chooseAccelerations({ isUnbalanced: false, readsAreSlow: false }))
  assert.equal(Object.keys(MADE_FOR).sort(), names.sort())
})

for (const [name, [inputs, options, others = []]] of Object.entries(MADE_FOR)) {
  test(`${name} runs where it should, and the answer is much the same without it`, () => {
    const [usual, without] = [solved(inputs, options, others), solved(inputs, options, [name, ...others])]
    assert.ok(usual.ran.has(name), `only ${[...usual.ran].join(', ')} ran`)
    assert.not(without.ran.has(name))
    const distance = usual.measure.masses.reduce((sum, mass, i) => sum + Math.abs(mass - without.measure.masses[i]), 0)
    assert.ok(distance < 0.1, `the answers are ${distance} apart`)
  })
}

test('with a marginal penalty, nothing runs that assumes the marginals to be given', () => {
  for (const [inputs, options] of [MADE_FOR.window, MADE_FOR.coarseStart, MADE_FOR.planRounding]) {
    const { ran } = solved(inputs, { ...options, rho: 1 })
    assert.ok(ran.size > 0)
    assert.equal(
      [...ran].filter((name) => ['window', 'coarseStart', 'twoGridCycles', 'planRounding'].includes(name)),
      [],
    )
  }
})

test.run()
