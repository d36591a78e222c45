import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { answer } from '../../src/crosscheck/index.js'
import { close } from '../support/assertions.js'

const SUPPORTS = [
  { axes: [[0, 1, 2]] },
  {
    points: [
      [5, 0],
      [5, 1],
      [5, 2],
    ],
  },
  {
    cost: [
      [0, 1, 4],
      [1, 0, 1],
      [4, 1, 0],
    ],
  },
]
const base = {
  task: 'barycenter',
  support: SUPPORTS[0],
  measures: [
    [1, 0, 0],
    [0, 0, 1],
  ],
  epsilon: 0.5,
}

async function fails(request, message, kind = 'InvalidInput') {
  const { error } = await answer(request)
  assert.match(error.message, message)
  assert.is(error.kind, kind)
  return error
}

const PROVED = {
  ot: ['errorBound', 'tolerance'],
  divergence: ['errorBound', 'tolerance'],
  barycenter: ['gap', 'tolerance'],
  certify: ['leastGap', 'verdict', 'checked', 'tolerance'],
}

test('every task is answered with its fields and the seconds, on every support and executor', async () => {
  const blurred = [Math.exp(-2), 1, Math.exp(-2)].map((value) => value / (1 + 2 * Math.exp(-2)))
  const tasks = [
    [{ task: 'ot' }, { value: 4, transportCost: 4 }],
    [
      { task: 'ot', reference: 'uniform' },
      { value: 4 + Math.log(3), transportCost: 4 },
    ],
    [{ task: 'divergence' }, { value: 4 }],
    [
      { method: 'ibp', weights: null },
      { barycenter: blurred, iterations: 1 },
    ],
    [
      { task: 'certify', candidate: [1, 0, 0], tolerance: 1e-6 },
      { objective: 2, lowerBound: 1, gap: 1 },
    ],
  ]
  for (const support of SUPPORTS) {
    for (const executor of ['wasm', 'reference']) {
      for (const [fields, expected] of tasks) {
        const reply = await answer({ ...base, support, executor, ...fields })
        assert.equal(Object.keys(reply), [...Object.keys(expected), ...PROVED[fields.task ?? 'barycenter'], 'seconds'])
        for (const [key, value] of Object.entries(expected)) close(reply[key], value, 1e-7)
      }
    }
  }
})

test('a reply holds its proof when asked, and verify checks it against the problem in the request', async () => {
  const spread = [
    [0.5, 0.5, 0],
    [0, 0.25, 0.75],
  ]
  const exact = { method: 'exact', epsilon: null }
  const kinds = [
    {},
    { method: 'ibp', weights: [0.25, 0.75] },
    exact,
    { task: 'ot', reference: 'uniform' },
    { task: 'ot', ...exact },
    { task: 'divergence' },
  ]
  for (const support of SUPPORTS) {
    for (const kind of kinds) {
      const problem = { ...base, support, measures: spread, ...kind }
      const {
        proof,
        barycenter: candidate,
        value,
        gap,
        errorBound,
      } = JSON.parse(JSON.stringify(await answer({ ...problem, proof: true })))
      const request = { ...problem, task: 'verify', proof, candidate }
      assert.ok((await answer(request)).gap <= 1.5 * (gap ?? errorBound) + 1e-12)
      assert.ok((await answer({ ...request, measures: [spread[0], [0, 0.75, 0.25]] })).gap > 0.01)
      if (candidate) await fails({ ...request, candidate: null }, /candidate is missing/)
      else close((await answer({ ...request, value: value + 1 })).gap, 1, 1e-6)
    }
  }
  await fails({ ...base, task: 'verify', proof: true }, /proof must be the object/)
  await fails({ ...base, task: 'verify', proof: {}, candidate: [0, 1, 0], value: 1 }, /not both/)
  await fails(
    { ...base, task: 'certify', candidate: [0, 1, 0], proof: true },
    /proof cannot be combined with task 'certify'/,
    'Unsupported',
  )
})

test('the string Infinity forbids a move, and null does not', async () => {
  const request = (wall) => ({
    task: 'ot',
    support: {
      cost: [
        [1, wall],
        [3, 2],
      ],
    },
    measures: [
      [0.5, 0.5],
      [1, 0],
    ],
    epsilon: 1,
  })
  const { value, forbiddenFrom } = await answer(request('Infinity'))
  close(value, 2)
  assert.is(forbiddenFrom, 'Infinity')
  for (const wall of [null, 'inf', '-Infinity'])
    await fails(request(wall), /cost\[0\]\[1\] must be a finite number or Infinity/)
})

test('an oblong cost takes measures of two lengths', async () => {
  close((await answer({ task: 'ot', support: { cost: [[1, 3]] }, measures: [[1], [0.5, 0.5]], epsilon: 1 })).value, 2)
})

test('sharp, exact and coordinates are served on every kind of support and executor', async () => {
  for (const support of SUPPORTS) {
    for (const executor of ['wasm', 'reference']) {
      const ask = (fields) => answer({ ...base, support, executor, ...fields })
      const exact = { method: 'exact', epsilon: undefined }
      const [plain, sharp] = [await ask(exact), await ask({ method: 'sharp' })]
      close([...plain.barycenter, plain.objective, plain.gap], [0, 1, 0, 1, 0])
      close([...sharp.barycenter, sharp.objective], [0, 1, 0, 1], 1e-3)
      const { value, transportCost, gap } = await ask({ task: 'ot', ...exact })
      close([value, transportCost, gap, (await ask({ task: 'divergence', method: 'sharp' })).value], [4, 4, 0, 4], 1e-9)
      close((await ask({ task: 'coordinates', target: [0, 1, 0] })).weights, [0.5, 0.5], 1e-3)
      const blurred = [0, 1, 2].map((y) => Math.exp(-2 * (y - 1.4) ** 2))
      const target = blurred.map((mass) => mass / (blurred[0] + blurred[1] + blurred[2]))
      close((await ask({ task: 'coordinates', method: 'ibp', target })).weights, [0.3, 0.7], 1e-3)
    }
  }
})

test('a method that a task lacks, or a field that a method lacks, is named', async () => {
  await fails({ ...base, method: 'exact' }, /epsilon cannot be combined with method 'exact'/, 'Unsupported')
  await fails(
    { ...base, task: 'ot', method: 'exact', epsilon: null, reference: 'uniform' },
    /reference cannot be combined with method 'exact'/,
    'Unsupported',
  )
  await fails({ ...base, task: 'ot', method: 'ibp' }, /method must be "exact"/)
  await fails({ ...base, task: 'ot', epsilon: null }, /epsilon is missing/)
  await fails({ ...base, task: 'coordinates' }, /target is missing/)
  await fails(
    { ...base, task: 'coordinates', target: [0, 1, 0], method: 'product' },
    /Use method 'debiased' or 'ibp'/,
    'Unsupported',
  )
  await fails(
    { ...base, task: 'certify', candidate: [0, 1, 0], method: 'sharp' },
    /Use method 'debiased', 'ibp' or 'product'/,
    'Unsupported',
  )
})

test('a malformed request names its field', async () => {
  await fails([], /must be a JSON object, but this is an array of 0/)
  await fails({ ...base, task: 'mean' }, /task must be .*"ot".* but is "mean"/)
  await fails({ ...base, epsilon: undefined, epsilom: 1 }, /task barycenter has no field "epsilom"/)
  await fails({ ...base, reference: 'uniform' }, /reference cannot be combined with task 'barycenter'/, 'Unsupported')
  await fails({ ...base, epsilon: undefined }, /epsilon is missing/)
  await fails({ ...base, measures: undefined }, /measures is missing/)
  await fails({ ...base, epsilon: '1' }, /epsilon must be number, but is "1"/)
  await fails({ ...base, support: { ...SUPPORTS[0], ...SUPPORTS[1] } }, /exactly one of axes, points and cost/)
  await fails({ ...base, support: { axis: [] } }, /no field "support.axis"/)
  await fails({ ...base, support: { points: [0, 1, 2] } }, /points\[0\] must be an array/)
  await fails({ ...base, measures: 3 }, /measures must be an array of arrays of numbers/)
  await fails(
    {
      ...base,
      measures: [
        [1, 0, 0],
        [0, null, 1],
      ],
    },
    /measures\[1\]\[1\] must be a finite number, but is null/,
  )
  await fails({ ...base, task: 'ot', measures: [[1, 0, 0]] }, /takes two measures, but measures has 1/)
  await fails({ ...base, task: 'certify', candidate: [1] }, /candidate has 1 entries for 3 cells/)
  await fails({ ...base, weights: [1] }, /weights has 1 entries for 2 inputs/)
})

test('a solve that falls short is an error that keeps its last iterate', async () => {
  const { last } = await fails({ ...base, maxIterations: 1 }, /after 1 sweeps/, 'NotConverged')
  assert.is(last.barycenter.length, 3)
})

test.run()
