import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { webgpu } from '../../src/gpu/index.js'
import { cloud, divergenceMatrix, nonBlocking, sinkhornDivergence, unwrap, wasm } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { copyAt, holdsShifts, shifts } from '../support/copies.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT } from '../support/fixtures.js'
import { gpu } from '../support/gpu.js'

const few = shifts(5).map(copyAt)

test('between shifted copies it is the squared shift, on every executor and at any ε', async () => {
  for (const executor of CPU_EXECUTORS)
    for (const epsilon of [1e-3, 0.5, 4, 1e9])
      holdsShifts(unwrap(divergenceMatrix(few, { epsilon, executor })), shifts(5), shifts(5), 1e-5)
  // More than one share a row.
  holdsShifts(unwrap(divergenceMatrix(shifts(20).map(copyAt), { epsilon: 2 })), shifts(20))
  if (!gpu) return
  const matrix = unwrap(await divergenceMatrix(few, { epsilon: 2, executor: webgpu(gpu.device) })())
  holdsShifts(matrix, shifts(5), shifts(5), 0.01)
})

test('two lists give a row for each of the first, and may lie on different supports', () => {
  const [rows, columns] = [shifts(2), shifts(6).slice(1)]
  const asCloud = ([y, x]) =>
    on(
      unwrap(
        cloud([
          [y, x],
          [y + 1, x + 2],
          [y + 2, x],
        ]),
      ),
      [1, 2, 4],
    )
  for (const make of [copyAt, asCloud])
    holdsShifts(unwrap(divergenceMatrix(rows.map(make), { epsilon: 1, against: columns.map(make) })), rows, columns)
  const points = [on(unwrap(cloud([[0]])), [1]), onLine([0, 0, 1]), on(unwrap(cloud([[5], [9]])), [1, 0])]
  close(unwrap(divergenceMatrix(points, { epsilon: 1, cost: { power: 1 } })).values[1], [2, 0, 3], 1e-9)
})

test('each self term is solved once, and each pair once', () => {
  const counts = (options) => {
    const heard = []
    unwrap(divergenceMatrix(few, { epsilon: 1, ...options, onProgress: (progress) => heard.push(progress) }))
    return heard.at(-1)
  }
  assert.equal(counts({}), { solved: 5 + 10, total: 15 })
  assert.equal(counts({ against: few.slice(3) }), { solved: 5 + 2 + 10, total: 17 })
  assert.equal(unwrap(divergenceMatrix([few[0]], { epsilon: 1 })).values, [Float64Array.of(0)])
})

test('a cost that is symmetric only to rounding is solved in both orders', () => {
  const matrix = range(5).map((i) => range(5).map((j) => (i - j) ** 2 * (i > j ? 1 + 1e-13 : 1)))
  const pair = [LEFT, RIGHT].map(onBins)
  const { values, proofs } = unwrap(divergenceMatrix(pair, { epsilon: 1, cost: { matrix }, proof: true }))
  assert.equal(proofs[1][0].problem.measures, [RIGHT, LEFT])
  close(values[1][0], values[0][1], 1e-9)
})

test('forbidden moves are kept to, and a pair that they part is named', () => {
  const matrix = range(4).map((i) => range(4).map((j) => (i < 2 === j < 2 ? (i - j) ** 2 : Infinity)))
  const measures = [
    [1, 0, 1, 0],
    [0, 1, 0, 1],
    [0, 1, 1, 0],
  ].map(onBins)
  const result = unwrap(divergenceMatrix(measures, { epsilon: 0.3, cost: { matrix }, proof: true }))
  close(result.values[0], [0, 1, 0.5], 1e-8)
  assert.is(result.forbiddenFrom, Infinity)
  for (const proof of result.proofs.flat()) close(unwrap(verify(proof)).gap, 0, 1e-7)
  refused(
    divergenceMatrix(measures, { epsilon: 1, cost: { matrix }, against: [onBins([1, 0, 0, 0])] }),
    /^measures\[0\] and against\[0\]: no plan avoids/,
  )
})

test('a budget is for each problem, and what falls short keeps true bounds', () => {
  const outcome = divergenceMatrix(few, { epsilon: 1, maxIterations: 2 })
  const { last, reached } = refused(outcome, /15 of 15 .* measures\[0\] and itself: .* after 2 sweeps/, 'NotConverged')
  holdsShifts(last, shifts(5), shifts(5), 100)
  assert.equal([last.iterations, last.marginalError], [30, reached])
  assert.ok(unwrap(divergenceMatrix(few, { epsilon: 1, maxIterations: 100 })).iterations > 100)
})

test('a signal stops it, and the entries that were done are kept', async () => {
  const signal = { aborted: false }
  const onProgress = ({ solved }) => (signal.aborted = solved >= 9)
  const { last } = refused(divergenceMatrix(few, { epsilon: 1, signal, onProgress }), /9 of 15/, 'Cancelled')
  holdsShifts({ values: [last.values[0]], errorBounds: [last.errorBounds[0]] }, shifts(1), shifts(5))
  assert.equal([last.values[1][2], last.errorBounds[1][2]], [NaN, Infinity])

  const options = { epsilon: 1, executor: nonBlocking(wasm), signal: AbortSignal.timeout(20) }
  refused(await divergenceMatrix(shifts(100).map(copyAt), options)(), /of 5050/, 'Cancelled')
})

test('bad arguments are refused by name', () => {
  const matrixOf = (measures, options) => divergenceMatrix(measures, { epsilon: 1, ...options })
  refused(matrixOf([]), /measures is empty/)
  refused(matrixOf(few, { against: [few[0], 3] }), /against\[1\] must come from measure/)
  refused(matrixOf(few, { against: few[0] }), /against must be an array/)
  refused(matrixOf([few[0], onLine(LEFT)]), /measures\[0\] and measures\[1\]: the supports have dimensions 2 and 1/)
  refused(
    matrixOf([onBins([1, 1]), onBins([1])], {
      cost: {
        matrix: [
          [0, 1],
          [1, 0],
        ],
      },
    }),
    /measures\[1\]: cost is 2×2/,
  )
  refused(
    matrixOf([onBins([1, 1])], {
      cost: {
        matrix: [
          [1, 0],
          [0, 1],
        ],
      },
    }),
    /positive semi-definite/,
  )
  refused(matrixOf(few, { threads: 2 }), /^threads cannot be combined with/, 'Unsupported')
  refused(matrixOf(few, { onProgress: 1 }), /onProgress must be a function/)
  refused(matrixOf(few, { maxIterations: 0 }), /maxIterations must be/)
  refused(divergenceMatrix(few, undefined), /options must be an object/)
  refused(matrixOf(Array(8193).fill(few[0])), /8193×8193; compute it in blocks/, 'TooLarge')
  refused(matrixOf(Array(200).fill(few[0]), { proof: true }), /prove single pairs/, 'TooLarge')
})

test('nearly equal measures start from their own potential, as a single pair does', () => {
  const pair = [LEFT, LEFT.map((mass, i) => mass + 1e-7 * RIGHT[i])].map(onLine)
  const [matrix, single] = [divergenceMatrix(pair, { epsilon: 0.05 }), sinkhornDivergence(...pair, { epsilon: 0.05 })]
  assert.is(unwrap(matrix).iterations, unwrap(single).iterations)
})

test.run()
