import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { unwrap } from '../measures/errors.js'
import { integrate, sum } from '../measures/vectors.js'
import type { Algebra, Effect, PaperError, Result } from './algebra.js'

/** The definitions are computed in float64, so no instance can be held to them more closely than this. */
const FLOAT64_TOLERANCE = 1e-13

/** More steps than a JavaScript stack has frames. */
const LONG_LOOP = 20_000

const positive = fc.integer({ min: 1, max: 4000 }).map((thousandths) => thousandths / 1000)
const nonNegative = fc.oneof({ arbitrary: fc.constant(0), weight: 1 }, { arbitrary: positive, weight: 3 })
const listOf = <A>(item: fc.Arbitrary<A>, length: number) => fc.array(item, { minLength: length, maxLength: length })
const size = fc.integer({ min: 1, max: 6 })
const hasMass = (entries: readonly number[]) => sum(entries) > 0

/** Vectors of one size, of which x may have zeros. The cost has a column for each of their entries. */
const samples = fc.tuple(size, size).chain(([rows, columns]) =>
  fc.record({
    x: listOf(nonNegative, columns).filter(hasMass),
    y: listOf(positive, columns),
    z: listOf(positive, columns),
    onRows: listOf(nonNegative, rows).filter(hasMass),
    cost: listOf(listOf(nonNegative, columns), rows),
    epsilon: positive.map((value) => value + 0.5),
    weight: fc.integer({ min: 0, max: 16 }).map((sixteenths) => sixteenths / 16),
  }),
)

type Sample = typeof samples extends fc.Arbitrary<infer A> ? A : never

function assertWithin(error: number, allowed: number, what: string): void {
  if (!(error <= allowed)) throw new Error(`${what}: the error is ${error}, and ${allowed} is allowed`)
}

/**
 * The laws of `Algebra` by name, as properties for `fc.assert`. `tolerance` is the relative error that the instance may
 * make in a few operations. Each operation is compared with its definition in float64, and the identities between
 * operations test the digits beyond that.
 */
export function algebraLaws<F extends Effect, V, K, R>(
  algebra: Algebra<F, V, K, R>,
  tolerance: number,
): Readonly<Record<string, fc.IAsyncProperty<[unknown]>>> {
  const { vector, kernel, times, over, sqrt, geometricMean, normalize, apply, applyTransposed } = algebra
  const { chainRec, flatMap, fromEither } = algebra.evaluation
  const inFloat64 = Math.max(tolerance, FLOAT64_TOLERANCE)

  async function settled<A>(result: Result<F, A>): Promise<E.Either<PaperError, A>> {
    const either = result as Result<Effect, A>
    return typeof either === 'function' ? either() : either
  }
  const valueOf = async <A>(result: Result<F, A>) => unwrap(await settled<A>(result))

  async function hasEntries(actual: V, expected: readonly number[]): Promise<void> {
    const entries = await valueOf<readonly number[]>(algebra.toNumbers(actual))
    assertWithin(Math.abs(entries.length - expected.length), 0, 'the number of entries')
    expected.forEach((entry, i) => assertWithin(Math.abs(entries[i] - entry), inFloat64 * entry, `entry ${i}`))
  }
  async function areEqual(left: V, right: V): Promise<void> {
    const mass = sum(await valueOf<readonly number[]>(algebra.toNumbers(right)))
    assertWithin(await valueOf<number>(algebra.distance(left, right)), tolerance * mass, 'the two sides')
  }
  const isNear = (actual: number, terms: readonly number[], scale: number) =>
    assertWithin(Math.abs(actual - sum(terms)), inFloat64 * (scale + sum(terms.map(Math.abs))), 'the value')
  const gibbs = (costs: readonly number[], epsilon: number) => costs.map((cost) => Math.exp(-cost / epsilon))
  const logTerms = (masses: readonly number[], x: readonly number[]) =>
    masses.map((mass, i) => (mass === 0 ? 0 : mass * Math.log(x[i])))

  const laws: Record<string, (sample: Sample) => Promise<void>> = {
    'toNumbers inverts vector': ({ x }) => hasEntries(vector(x), x),
    'times multiplies entries': ({ x, y }) =>
      hasEntries(
        times(vector(x), vector(y)),
        x.map((entry, i) => entry * y[i]),
      ),
    'over inverts times': ({ x, y }) => areEqual(over(times(vector(x), vector(y)), vector(y)), vector(x)),
    'sqrt inverts squaring': ({ x }) => areEqual(sqrt(times(vector(x), vector(x))), vector(x)),
    'geometricMean multiplies powers': ({ y, z, weight }) =>
      hasEntries(
        geometricMean(
          [y, z, y].map((entries) => vector(entries)),
          [weight / 4, 1 - weight, (3 * weight) / 4],
        ),
        y.map((entry, i) => entry ** weight * z[i] ** (1 - weight)),
      ),
    'geometricMean with equal weights is the square root of the product': ({ y, z }) =>
      areEqual(geometricMean([vector(y), vector(z)], [0.5, 0.5]), sqrt(times(vector(y), vector(z)))),
    'normalize divides by the sum': ({ x }) =>
      hasEntries(
        normalize(vector(x)),
        x.map((entry) => entry / sum(x)),
      ),
    'apply multiplies by exp(−C/ε)': ({ x, cost, epsilon }) =>
      hasEntries(
        apply(kernel(cost, epsilon), vector(x)),
        cost.map((row) => integrate(x, gibbs(row, epsilon))),
      ),
    'applyTransposed is apply with the transposed cost': ({ onRows, cost, epsilon }) => {
      const transposed = cost[0].map((_, j) => cost.map((row) => row[j]))
      return areEqual(
        applyTransposed(kernel(cost, epsilon), vector(onRows)),
        apply(kernel(transposed, epsilon), vector(onRows)),
      )
    },
    'distance is the L1 norm of the difference': async ({ x, y }) =>
      isNear(
        await valueOf<number>(algebra.distance(vector(x), vector(y))),
        x.map((entry, i) => Math.abs(entry - y[i])),
        sum(x) + sum(y),
      ),
    'meanLog integrates the logarithm, with 0 · log 0 = 0': async ({ x, y }) => {
      const product = x.map((entry, i) => entry * y[i])
      const value = await valueOf<R>(algebra.meanLog(vector(x), vector(product)))
      isNear(algebra.toNumber(value), logTerms(x, product), sum(x))
    },
    'linearCombination scales and adds': async ({ x, y, z, epsilon, weight }) => {
      const first = await valueOf<R>(algebra.meanLog(vector(x), vector(y)))
      const second = await valueOf<R>(algebra.meanLog(vector(x), vector(z)))
      const value = algebra.linearCombination([epsilon, -weight], [first, second])
      isNear(algebra.toNumber(value), [epsilon * algebra.toNumber(first), -weight * algebra.toNumber(second)], 0)
    },
    'no operation changes its arguments': async ({ x, y, cost, epsilon, weight }) => {
      const [u, v, K] = [vector(x), vector(y), kernel(cost, epsilon)]
      const mean = geometricMean([v, sqrt(v)], [weight, 1 - weight])
      for (const result of [times(u, v), over(u, v), sqrt(u), normalize(u), mean, applyTransposed(K, apply(K, u))])
        await valueOf<readonly number[]>(algebra.toNumbers(result))
      await hasEntries(u, x)
      await hasEntries(v, y)
    },
    'flatMap passes on a value, and stops at an error': async ({ weight }) => {
      const increment = (value: number) => fromEither(E.right(value + 1))
      isNear(await valueOf<number>(flatMap(fromEither(E.right(weight)), increment)), [weight, 1], 0)
      const error: PaperError = { kind: 'InvalidInput', message: 'the first error' }
      const stopped = await settled<number>(flatMap(fromEither<number>(E.left(error)), increment))
      if (E.isRight(stopped) || stopped.left !== error) throw new Error('the error was lost')
    },
  }

  const countTo = async (end: number) => {
    const step = (count: number) =>
      fromEither<E.Either<number, number>>(E.right(count < end ? E.left(count + 1) : E.right(count)))
    assertWithin(Math.abs((await valueOf<number>(chainRec<number, number>(0, step))) - end), 0, 'the count')
  }
  // The long loop takes time and is the same in every case, so it runs once.
  let longLoop: Promise<void> | undefined
  const repeats = async (end: number) => {
    await countTo(end)
    await (longLoop ??= countTo(LONG_LOOP))
  }

  return {
    ...Object.fromEntries(Object.entries(laws).map(([name, law]) => [name, fc.asyncProperty(samples, law)])),
    'chainRec repeats its step, and does not overflow the stack': fc.asyncProperty(fc.nat(20), repeats),
  }
}
