import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { sum } from '../../properties/harness/dense.js'
import { answer } from '../../src/crosscheck/index.js'
import * as library from '../../src/index.js'
import { oracleBarycenter, oracleTransport } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { file } from '../support/command.js'
import { CPU_EXECUTORS, range } from '../support/fixtures.js'

const { barycenter, bins, divergenceMatrix, grid, measure, positiveMeasure } = library
const { selfTransport, sinkhornDivergence, transport, unwrap } = library

const line = unwrap(grid([[0, 1, 2]]))
const on = (masses, support = line) => unwrap(positiveMeasure(support, masses))
const [LEFT, RIGHT] = [on([2, 0, 0]), on([0, 0, 0.5])]
const onTwoBins = (masses) => on(masses, unwrap(bins(2)))
const costing = (...matrix) => ({ epsilon: 1, rho: 1, cost: { matrix } })

/** Between two spikes the plan is one number. */
function betweenSpikes(left, right, cost, epsilon, rho) {
  const mass = (left * right) ** ((rho + epsilon) / (2 * rho + epsilon)) * Math.exp(-cost / (2 * rho + epsilon))
  return { mass, value: rho * (left + right) + epsilon * left * right - (2 * rho + epsilon) * mass }
}

for (const executor of CPU_EXECUTORS) {
  test(`${executor.name}: spikes have their closed form`, () => {
    for (const rho of [1e-3, 1, 50]) {
      const options = { epsilon: 0.3, rho, executor }
      const across = betweenSpikes(2, 0.5, 4, 0.3, rho)
      const [first, second] = [2, 0.5].map((mass) => betweenSpikes(mass, mass, 0, 0.3, rho).value)
      const { value, transportedMass, transportCost, plan } = unwrap(transport(LEFT, RIGHT, { ...options, plan: true }))
      close(
        [value, transportedMass, transportCost / 4, plan[0][2]],
        [across.value, across.mass, across.mass, across.mass],
      )
      close(unwrap(selfTransport(LEFT, options)).value, first)
      const divergence = across.value - (first + second) / 2 + 0.15 * 1.5 ** 2
      close(unwrap(sinkhornDivergence(LEFT, RIGHT, options)).value, divergence)
      close(unwrap(divergenceMatrix([LEFT, RIGHT], options)).values[1], [divergence, 0])
    }
  })
}

test("S_ε's gradients are its slopes in each mass, empty cells too", () => {
  const both = [
    [0.4, 1.1, 0],
    [0.2, 0.1, 2],
  ]
  const at = (masses) =>
    unwrap(sinkhornDivergence(on(masses[0]), on(masses[1]), { epsilon: 0.5, rho: 0.8, tolerance: 1e-12 }))
  const { value, gradients } = at(both)
  for (const side of [0, 1]) {
    const slopes = range(3).map(
      (i) => (at(both.with(side, both[side].with(i, both[side][i] + 1e-8))).value - value) / 1e-8,
    )
    close(gradients[side], slopes, 1e-5)
  }
})

test('a far outlier fades in place, and leaves the rest of the barycenter where it would be', () => {
  const axis = range(81).map((i) => i / 80)
  const bump = (centre) => axis.map((x) => Math.exp(-(((x - centre) / 0.04) ** 2)))
  const support = unwrap(grid([axis]))
  const inputs = [bump(0.15).map((mass, i) => mass + bump(0.9)[i]), bump(0.25)].map((masses) => on(masses, support))
  const { masses } = unwrap(barycenter(inputs, { epsilon: 1e-3, rho: 0.02 })).measure
  const [near, between, far] = [masses.slice(0, 32), masses.slice(32, 60), masses.slice(60)]
  close(sum(near.map((mass, i) => mass * axis[i])) / sum(near), 0.2, 2e-3)
  assert.ok(sum(between) < 1e-3)
  // Alone, mass m at weight w leaves w^(1/q) m.
  close(sum(far) / sum(bump(0.9)), 0.5 ** (0.041 / 0.021), 2e-3)
})

test("the example's blot stays in its corner with ρ, and has left it without", () => {
  execFileSync(process.execPath, ['examples/outlier.js', file('outlier.png'), '40'])
  const { width, height, data } = PNG.sync.read(readFileSync(file('outlier.png')))
  const redAt = (top) => data[4 * ((top + 5) * width + (width - 40) / 2 + 34)]
  assert.equal([redAt(0), redAt(height - 40) < 220], [255, true])
})

test('a warm start from a solve with ρ saves sweeps', () => {
  const [inputs, options] = [[on([3, 1, 0.2]), on([0, 0.1, 0.7])], { epsilon: 0.3, rho: 2, tolerance: 1e-9 }]
  const [cold, first] = [unwrap(barycenter(inputs, options)), unwrap(transport(...inputs, options))]
  const warm = unwrap(barycenter(inputs, { ...options, warmStart: cold }))
  close(warm.measure.masses, cold.measure.masses, 1e-4)
  assert.ok(warm.iterations < cold.iterations / 2)
  assert.ok(unwrap(transport(...inputs, { ...options, warmStart: first })).iterations < first.iterations / 2)
})

test('what ρ does not go with is refused by name', () => {
  const [pair, options] = [[LEFT, RIGHT], { epsilon: 1, rho: 1 }]
  refused(measure(line, [2, 0, 0]), /sums to 2, but must sum to 1.*positiveMeasure and rho/)
  refused(transport(...pair, { epsilon: 1 }), /alpha.masses sums to 2.*rho/)
  refused(positiveMeasure(line, [0, 0, 0]), /sums to 0, but must sum to between/)
  refused(positiveMeasure(line, [1, -1, 1]), /must not be negative/)
  for (const rho of [0, -1, NaN, Infinity, '1'])
    refused(transport(...pair, { epsilon: 1, rho }), /rho must be a positive/)
  refused(transport(...pair, { epsilon: 1, rho: 1e21 }), /for the balanced problem, leave it out/)
  refused(barycenter(pair, { epsilon: 1, rho: 1e-7 }), /raise it, or lower epsilon/)
  refused(
    transport(...pair, { ...options, reference: 'uniform' }),
    /rho cannot be combined with reference 'uniform'/,
    'Unsupported',
  )
  refused(
    barycenter(pair, { ...options, algorithm: 'paper' }),
    /rho cannot be combined with algorithm 'paper'/,
    'Unsupported',
  )
  refused(
    barycenter(pair, { ...options, method: 'ibp' }),
    /^rho cannot be combined with method 'ibp'\. Use method 'debiased', or remove rho\.$/,
    'Unsupported',
  )
  refused(barycenter(pair, { ...options, damping: 0.03 }), /rho cannot be combined with damping/, 'Unsupported')
  refused(barycenter(pair, { ...options, weights: [1, 1e-300] }), /too small for float64/, 'Unsupported')

  const [both, walls] = [[onTwoBins([1, 2]), onTwoBins([3, 1])], costing([0, Infinity], [Infinity, 0])]
  for (const result of [transport(...both, walls), barycenter(both, walls), divergenceMatrix(both, walls)])
    refused(result, /as good as forbidden/, 'Unsupported')
  refused(transport(...both, costing([-1e4, 0], [0, 0])), /mass overflows/, 'Unsupported')
  refused(barycenter(both, costing([0, 20], [20, 30])), /level the diagonal/, 'Unsupported')
})

test('a move at the price that the refusal names is as good as forbidden', () => {
  const result = unwrap(transport(onTwoBins([1, 2]), onTwoBins([3, 1]), costing([0, 300], [300, 0])))
  const apart = betweenSpikes(1, 3, 0, 1, 1).value + betweenSpikes(2, 1, 0, 1, 1).value
  // The reference has mass on the forbidden pairs too.
  close(result.value, apart + 1 * 1 + 2 * 3, 1e-11)
})

const REQUEST = {
  support: { axes: [[0, 1, 2]] },
  measures: [
    [3, 1, 0.2],
    [0, 0.1, 0.7],
  ],
  epsilon: 0.3,
  rho: 2,
}

test('requests take rho, and their proofs verify for that rho alone', async () => {
  const reply = await answer({ task: 'barycenter', ...REQUEST, tolerance: 1e-10, proof: true })
  close(reply.barycenter, unwrap(oracleBarycenter(REQUEST)).barycenter.map(Number), 1e-4)
  assert.ok(reply.gap <= reply.tolerance * 0.3 * reply.transportedMass)
  const checking = { task: 'verify', ...REQUEST, candidate: reply.barycenter, proof: reply.proof }
  assert.ok((await answer(checking)).gap <= reply.gap)
  assert.ok((await answer({ ...checking, rho: 1 })).gap > 1e-3)
  assert.ok((await answer({ ...checking, candidate: reply.barycenter.map((mass) => 1.1 * mass) })).gap > 1e-3)
  assert.match((await answer({ ...checking, rho: null })).error.message, /measures\[0\]/)

  close((await answer({ task: 'ot', ...REQUEST })).value, unwrap(oracleTransport(REQUEST)).value.toNumber(), 1e-11)
  const { value } = await answer({ task: 'divergence', ...REQUEST })
  const { values, proof } = await answer({ task: 'pairwise', ...REQUEST, proof: true })
  close(values[0], [0, value], 1e-11)
  assert.ok(unwrap(verify(proof[0][1])).gap < 1e-11)

  for (const more of [
    { task: 'certify', candidate: [1, 1, 1] },
    { task: 'map' },
    { task: 'coordinates', target: [1, 1, 1] },
    { task: 'divergence', method: 'sharp' },
    { task: 'pairwise', method: 'sharp' },
    { task: 'barycenter', method: 'exact', epsilon: null },
  ]) {
    const { kind, message } = (await answer({ ...REQUEST, ...more })).error
    assert.equal([kind, /rho cannot be combined with/.test(message)], ['Unsupported', true])
  }
})

test('a trace of mass does not blunt the checker: the barycenter of one measure is that measure', () => {
  const { proof } = unwrap(barycenter([on([1e-266, 0.25, 1e-30])], { epsilon: 1e4, rho: 5e7, proof: true }))
  assert.ok(unwrap(verify(proof)).gap < 1e-12 * 1e4)
})

test('at a tiny ρ a poor witness overflows nothing in the checker, and still gives a true bound', () => {
  const [input, other, options] = [on([2, 3, 1]), on([1, 3, 2]), { epsilon: 1, rho: 2e-6 }]
  const { proof } = unwrap(barycenter([input], { ...options, proof: true }))
  const witness = { ...proof.witness, logA: [[0, -3, 1]] }
  const { gap } = unwrap(verify({ ...proof, answer: Array.from(other.masses), witness }))
  assert.ok(unwrap(sinkhornDivergence(input, other, options)).value <= gap && gap < 100)
})

test('the judges refuse what they do not cover', () => {
  const { proof } = unwrap(transport(LEFT, RIGHT, { epsilon: 1, rho: 1, proof: true }))
  const changed = (more) => verify({ ...proof, problem: { ...proof.problem, ...more } })
  refused(changed({ reference: 'uniform' }), /rho is for/, 'Unsupported')
  refused(changed({ rho: -1 }), /rho must be a number/)
  refused(changed({ support: { cost: range(3).map(() => [0, 'Infinity', 1]) } }), /no forbidden moves/, 'Unsupported')
  refused(oracleTransport({ ...REQUEST, rho: 0 }), /must be positive/)
  refused(oracleTransport({ ...REQUEST, rho: 1e15 }), /up to 1e12/, 'Unsupported')
  refused(oracleTransport({ ...REQUEST, reference: 'uniform' }), /product reference/)
  refused(oracleTransport({ ...REQUEST, measures: REQUEST.measures.with(0, [0, 0, 0]) }), /not all 0/)
  refused(oracleBarycenter({ ...REQUEST, method: 'ibp' }), /method debiased/)
})

test.run()
