import { buildSync } from 'esbuild'
import * as TE from 'fp-ts/lib/TaskEither.js'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { bigNumberAlgebra } from '../../src/algebra/big-number.js'
import { bins, grid, nonBlocking, reference, unwrap, wasm } from '../../src/index.js'
import * as paper from '../../src/paper/index.js'
import { close, refused } from '../support/assertions.js'
import { assertBarycenters, assertValues, COST, problemsOn, valueOf, VALUES } from './problems.js'
import { brokenLaws, withAlgebra } from './support.js'

const { logDomain, onExecutor, histogram, gibbsKernel } = paper
const fiftyDigits = unwrap(bigNumberAlgebra(50))

async function assertFloat64Instance(algebra) {
  assert.equal(await brokenLaws(algebra, 1e-13), [])
  await assertValues(algebra, 1e-12, 1e-11)
  await assertBarycenters(algebra, 1e-12, 1e-9)
}

test('logDomain keeps the laws, and agrees with the oracle', () => assertFloat64Instance(logDomain))

for (const [name, executor] of Object.entries({ wasm, reference, nonBlocking: nonBlocking(wasm) }))
  test(`${name} keeps the laws, and agrees with the oracle`, () => withAlgebra(executor, assertFloat64Instance))

test('BigNumbers keep the laws to their own precision', async () => {
  assert.equal(await brokenLaws(fiftyDigits, 1e-46, 8), [])
  assert.ok((await brokenLaws(unwrap(bigNumberAlgebra(20)), 1e-46, 8)).length > 0)
})

test('BigNumbers agree with the oracle far beyond float64', () => {
  const { pair } = problemsOn(fiftyDigits)
  for (const name of ['otUniform', 'sinkhornDivergence'] as const) {
    const value = unwrap(paper[name](fiftyDigits, { tolerance: 1e-30 })(pair))
    close(value.minus(VALUES[name].toString()).toNumber(), 0, 1e-29)
  }
})

test('with BigNumbers, three weights of one third sum to 1', () => {
  const x = fiftyDigits.vector([2, 3])
  const mean = fiftyDigits.geometricMean([x, x, x], [1 / 3, 1 / 3, 1 / 3])
  close(unwrap(fiftyDigits.distance(mean, x)), 0, 1e-47)
})

test('the number of digits is checked', () => {
  refused(bigNumberAlgebra(2.5), /digits must be a whole number/)
  refused(bigNumberAlgebra(301), /at most 300/)
})

test('S_ε between a shape and its translate is the squared shift, on a grid with no cost matrix', () =>
  withAlgebra(wasm, async (algebra) => {
    const axis = [0, 1, 2, 3]
    const shapeAt = (row, column) =>
      axis.flatMap((i) =>
        axis.map(
          (j) =>
            [
              [0.1, 0.2],
              [0.3, 0.4],
            ][i - row]?.[j - column] ?? 0,
        ),
      )
    const [alpha, beta] = [shapeAt(0, 0), shapeAt(1, 2)].map((masses) => unwrap(histogram(algebra)(masses)))
    const kernel = unwrap(algebra.kernelOn(unwrap(grid([axis, axis])), 0.7))
    close(await valueOf(paper.sinkhornDivergence(algebra, { tolerance: 1e-12 })({ kernel, alpha, beta })), 5, 1e-10)
    refused(algebra.kernelOn(unwrap(bins(3)), 1), /bins have no position/)
    refused(algebra.kernelOn(unwrap(grid([axis])), 0), /epsilon must be a positive/)
  }))

/** The executor, with a count of its fields that are in use. */
function counting(executor) {
  const counts = { fields: 0, peak: 0, closed: 0 }
  const open = () => {
    const workspace = executor.open()
    const [allocate, free, closeIt] = ['allocate', 'free', 'close'].map((name) => workspace[name].bind(workspace))
    return Object.assign(workspace, {
      allocate: (size) => ((counts.peak = Math.max(counts.peak, ++counts.fields)), allocate(size)),
      free: (...items) => ((counts.fields -= items.length), free(...items)),
      close: () => (counts.closed++, closeIt()),
    })
  }
  return { counts, executor: { ...executor, open } }
}

test('a long run on an executor releases its earlier states, and a Left closes the workspace', async () => {
  const { counts, executor } = counting(reference)
  const run = onExecutor(executor)((algebra) =>
    paper.debiasedBarycenter(algebra, { tolerance: 1e-300, maxIterations: 3000 })(problemsOn(algebra).weighted),
  )
  refused(await run(), /after 3000 iterations/, 'NotConverged')
  assert.ok(counts.peak > 0 && counts.peak < 40, `${counts.peak} fields at once`)
  assert.is(counts.closed, 1)
})

test('a kernel does not see later changes to its cost matrix', () =>
  withAlgebra(wasm, async (algebra) => {
    const cost = COST.map((row) => [...row])
    const kernel = unwrap(gibbsKernel(algebra, 1)(cost))
    cost[0][0] = 7
    const column = await valueOf(algebra.toNumbers(algebra.apply(kernel.K, algebra.vector([1, 0, 0, 0]))))
    close(
      column,
      COST.map(([entry]) => Math.exp(-entry)),
    )
  }))

test('a wrong executor and an algebra that has outlived its program are refused', async () => {
  refused(await onExecutor('wasm' as never)(() => TE.right(1))(), /executor must be one that this package exports/)
  const escaped = await valueOf(onExecutor(wasm)(TE.right))
  refused(await paper.otProduct(escaped, { tolerance: 1e-9 })(problemsOn(escaped).pair)(), /had ended/)
})

test("a program's own exception passes through, and the workspace is closed", async () => {
  const { counts, executor } = counting(reference)
  const thrown = await withAlgebra(executor, (algebra) =>
    algebra.distance(algebra.vector([1]), algebra.vector([1, 2]))(),
  ).catch((error) => error)
  assert.instance(thrown, RangeError)
  assert.is(counts.closed, 1)
})

test('the paper entry imports only fp-ts, and nothing of the engine', () => {
  const { metafile } = buildSync({
    entryPoints: ['src/paper/index.ts'],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
    metafile: true,
  })
  const paths = Object.values(metafile.inputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  const allowed = /^(fp-ts\/|src\/(measures|algebra|solvers|divergences|geometry|fields)\/)/
  assert.ok(paths.includes('src/solvers/debiased.ts'))
  assert.equal(
    paths.filter((path) => !allowed.test(path) && !path.startsWith('.')),
    [],
  )
})

test.run()
