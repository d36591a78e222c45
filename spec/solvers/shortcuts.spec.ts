// The solver's ways of saving work, each held against what it must not change.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { draw, nestedEllipses } from '../../examples/shapes.js'
import { costsBetween, combinations, integral, logApply, transpose } from '../../properties/harness/dense.js'
import { inRun } from '../../properties/harness/in-run.js'
import { fromLogs } from '../../src/fields/algebra.js'
import {
  barycenter,
  cloud,
  moments,
  regularGrid,
  sinkhornDivergence,
  transport,
  unwrap,
  wasm,
} from '../../src/index.js'
import { byRoundingPlans } from '../../src/engine/barycenter/plan-rounding.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { candidateAt, settingOf } from '../../src/engine/barycenter/setting.js'
import { windowOf } from '../../src/engine/barycenter/window.js'
import { close } from '../support/assertions.js'
import { on } from '../support/fixtures.js'

const boxOn = (support, half) => (top, left) => {
  const step = support.axes[0][1]
  return draw(support, (y, x) => Math.max(Math.abs(y / step - top), Math.abs(x / step - left)) < half + 0.5)
}

test("the window is the mean of the inputs' boxes, with a margin and one cell more", () => {
  const box = boxOn(unwrap(regularGrid([41, 41])), 2)
  const problem = (options) => checkProblem([box(4, 10), box(36, 30)], undefined, { weights: [0.75, 0.25], ...options })
  // ½√ε is one and a half cells.
  const { axes } = windowOf(problem({ epsilon: (3 / 40) ** 2 })).problem.geometry.columns
  close(
    axes.flatMap((axis) => [40 * axis[0], 40 * axis.at(-1)]),
    [8, 16, 11, 19],
  )
  assert.not(windowOf(problem({ epsilon: 1 })))
  assert.not(windowOf(problem({ epsilon: 0.005, method: 'ibp' })))
})

test('a solve on a window agrees with one on the same points as a cloud, which has none', () => {
  const inputs = nestedEllipses(3, 20)
  const points = unwrap(cloud(combinations(inputs[0].support.axes)))
  for (const method of ['debiased', 'product']) {
    const options = { epsilon: 0.01, method, tolerance: 1e-5 }
    const results = [inputs, inputs.map(({ masses }) => on(points, masses))].map((measures) =>
      unwrap(barycenter(measures, options)),
    )
    assert.is(results[0].measure.masses[0], 0)
    const between = method === 'debiased' ? sinkhornDivergence : transport
    const [windowed, plain] = results.map(
      ({ measure }) =>
        inputs.reduce((total, input) => total + unwrap(between(input, measure, { epsilon: 0.01 })).value, 0) / 3,
    )
    assert.ok(windowed - plain <= results[0].gap && plain - windowed <= results[1].gap, method)
  }
})

test('a window that would not fit beside the whole grid is done without', () => {
  const inputs = nestedEllipses(3, 20)
  const solve = (capacity) => barycenter(inputs, { epsilon: 0.01, executor: { ...wasm, capacity } })
  let capacity = 1000
  while (solve(capacity).left) capacity *= 1.05
  assert.ok(unwrap(solve(capacity)).measure.masses[0] > 0)
})

test('a large window on a fine grid starts from a coarse one', () => {
  const box = boxOn(unwrap(regularGrid([221, 217])), 60)
  const epsilon = 0.004
  const { measure } = unwrap(barycenter([box(61, 70), box(159, 150)], { epsilon, tolerance: 1e-3 }))
  assert.ok(unwrap(sinkhornDivergence(measure, box(110, 110), { epsilon })).value <= 1e-3 * epsilon)
  close(unwrap(moments(measure)).mean, [0.5, 0.5], 1e-4)
})

for (const power of [2, 1]) {
  test(`the infeasibility term from rounding loose plans lies between the true one and the plain one, at power ${power}`, () => {
    const [input, target] = nestedEllipses(2, 12)
    const options = { epsilon: 0.005, cost: { power } }
    const points = combinations(input.support.axes)
    const costs = costsBetween(points, points, power)
    const exact = unwrap(transport(input, target, options))
    for (const noise of [1, 1e-2, 1e-4]) {
      const f = exact.potentials[0].map((value, i) => value / options.epsilon + noise * Math.sin(7 * i))
      const logA = Array.from(input.masses, (mass, i) => Math.log(mass) + f[i])
      const logP = logApply(transpose(costs), options.epsilon, logA)
      const a = [fromLogs(Float64Array.from(logA.filter(Number.isFinite)))]
      const d = fromLogs(target.masses.map((mass, j) => Math.log(mass) - logP[j]))
      function* slacks(run) {
        const setting = settingOf(run, checkProblem([input], undefined, options))
        const candidate = yield* candidateAt(run, setting, { a, d })
        return [candidate.fit.infeasibility, (yield* byRoundingPlans(run, setting.plans, candidate)).infeasibility]
      }
      const [plain, tight] = unwrap(inRun(slacks))
      const truth = exact.value / options.epsilon - (integral(input.masses, f) - integral(target.masses, logP))
      assert.ok(
        truth <= tight + exact.errorBound / options.epsilon && tight < plain / 5,
        `${truth}, ${tight}, ${plain}`,
      )
    }
  })
}

test.run()
