// An instance as a user would write it, from the public exports alone: plain numbers, with no logarithms.
import * as E from 'fp-ts/lib/Either.js'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { synchronous, type Algebra } from '../../src/paper/index.js'
import { assertBarycenters, assertValues } from './problems.js'
import { brokenLaws } from './support.js'

type Vector = readonly number[]

const sum = (terms: Vector) => terms.reduce((total, term) => total + term, 0)

const plain: Algebra<'Either', Vector, readonly Vector[], number> = {
  evaluation: synchronous,
  vector: (entries) => Array.from(entries),
  kernel: (cost, epsilon) => cost.map((row) => Array.from(row, (entry) => Math.exp(-entry / epsilon))),
  times: (x, y) => x.map((entry, i) => entry * y[i]),
  over: (x, y) => x.map((entry, i) => entry / y[i]),
  sqrt: (x) => x.map(Math.sqrt),
  geometricMean: (xs, w) => xs[0].map((_, i) => xs.reduce((product, x, k) => product * x[i] ** w[k], 1)),
  normalize: (x) => x.map((entry) => entry / sum(x)),
  apply: (K, x) => K.map((row) => sum(row.map((entry, j) => entry * x[j]))),
  applyTransposed: (K, x) => K[0].map((_, j) => sum(K.map((row, i) => row[j] * x[i]))),
  meanLog: (masses, x) => E.right(sum(masses.map((mass, i) => (mass === 0 ? 0 : mass * Math.log(x[i]))))),
  distance: (x, y) => E.right(sum(x.map((entry, i) => Math.abs(entry - y[i])))),
  linearCombination: (coefficients, values) => sum(values.map((value, i) => coefficients[i] * value)),
  toNumbers: (x) => E.right(x),
  toNumber: (value) => value,
}

test("a user's instance keeps the laws", async () => assert.equal(await brokenLaws(plain, 1e-14), []))

test("the paper's functions agree with the oracle on a user's instance", async () => {
  await assertValues(plain, 1e-12, 1e-11)
  await assertBarycenters(plain, 1e-12, 1e-9)
})

const recursive = (state, step) =>
  E.flatMap(step(state), (next: E.Either<unknown, unknown>) => (E.isLeft(next) ? recursive(next.left, step) : next))

/** For each law, a fault that it must find. */
const FAULTS: [RegExp, object][] = [
  [/^toNumbers/, { toNumbers: (x) => E.right(x.slice(1)) }],
  [/^times/, { times: (x, y) => x.map((entry, i) => entry + y[i]) }],
  [/^over/, { over: (x, y) => plain.over(y, x) }],
  [/^sqrt/, { sqrt: (x) => x.map((entry) => Math.fround(Math.sqrt(entry))) }],
  [
    /^geometricMean multiplies/,
    {
      geometricMean: (xs) =>
        plain.geometricMean(
          xs,
          xs.map(() => 1 / xs.length),
        ),
    },
  ],
  [/^geometricMean with equal/, { geometricMean: (xs) => xs[0] }],
  [/^normalize/, { normalize: (x) => x.map((entry) => entry / Math.max(...x)) }],
  [/^apply multiplies/, { kernel: (cost, epsilon) => plain.kernel(cost, 2 * epsilon) }],
  [/^applyTransposed/, { applyTransposed: plain.apply }],
  [/^distance/, { distance: (x, y) => E.right(Math.abs(sum(x) - sum(y))) }],
  [/^meanLog/, { meanLog: (masses, x) => E.right(sum(masses.map((mass, i) => mass * Math.log(x[i])))) }],
  [/^linearCombination/, { linearCombination: (_, values) => sum(values) }],
  [/^no operation/, { sqrt: (x) => Object.assign(x, plain.sqrt(x)) }],
  [/^flatMap/, { evaluation: { ...synchronous, flatMap: (result, next) => next(result.right) } }],
  [/^chainRec/, { evaluation: { ...synchronous, chainRec: recursive } }],
]

for (const [law, fault] of FAULTS) {
  test(`the law ${law} finds a fault`, async () => {
    const broken = await brokenLaws({ ...plain, ...fault }, 1e-14)
    assert.ok(
      broken.some((name) => law.test(name)),
      `only these are broken: ${broken}`,
    )
  })
}

test.run()
