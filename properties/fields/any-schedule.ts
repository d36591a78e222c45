import fc from 'fast-check'
import * as algebra from '../../src/fields/algebra.js'
import { done, downloadAll, loop, read, scoped } from '../../src/engine/run/loop.js'
import { fieldsOnAGrid, judgeLogs, kernelOn, magnitudeOf } from '../generators/fields.js'
import { between } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { logApply, logSumExp, transpose } from '../harness/dense.js'
import { inRun } from '../harness/in-run.js'

const HELD = 4

const each = (entry) => (xs, ys, p) => xs.map((x, i) => entry(x, ys[i], p))

/** Each operation on fields, and on plain logarithms. */
const operationsWith = (K, costs, epsilon) => [
  [algebra.times, each((x, y, p) => (p === 0 ? x : Number.isFinite(x + y) ? x + p * y : -Infinity))],
  [(x, _, p) => algebra.scaled(x, p), each((x, _, p) => x + p)],
  [algebra.sqrt, each((x) => x / 2)],
  [algebra.plus, each((x, y) => logSumExp([x, y]))],
  [
    (x, y) => algebra.extrapolate(x, y, 0.5, 1),
    each((x, y) => (x === -Infinity ? x : x + 0.5 * Math.max(-1, Math.min(1, x - y)))),
  ],
  [(x) => algebra.apply(K, x), (xs) => logApply(costs, epsilon, xs)],
  [(x) => algebra.apply(algebra.transpose(K), x), (xs) => logApply(transpose(costs), epsilon, xs)],
  [
    (x) => algebra.normalized(algebra.plus(x, algebra.ones(x.size))),
    (xs) => xs.map((x) => logSumExp([x, 0]) - logSumExp([...xs, ...xs.map(() => 0)])),
  ],
]

const line = fc.record({
  operation: fc.oneof(fc.constantFrom(0, 5), fc.nat(7)),
  // Often the line before, so that chains are long.
  operands: fc.tuple(fc.oneof(fc.constant(-1), fc.nat(99)), fc.nat(99)),
  power: fc.oneof(between(-1, 1), fc.constantFrom(-1, 0, 1)),
  manner: fc.constantFrom('lazy', 'lazy', 'lazy', 'read', 'kept', 'scoped'),
})

const step = fc.record({
  lines: fc.array(line, { minLength: 1, maxLength: 6 }),
  holds: fc.array(fc.oneof(fc.constant(0), fc.nat(99)), { minLength: HELD, maxLength: HELD }),
})

export default claim({
  says: 'a field has one value, however it is shared, fused, batched, stored or carried round a loop, and operands stay as they are',
  runs: 1000,
  input: fc.noBias(fc.tuple(fieldsOnAGrid(HELD), fc.array(step, { minLength: 1, maxLength: 4 }))),
  async check([given, steps], judge, lab) {
    const { geometry, costs } = kernelOn(given)
    const operations = operationsWith(algebra.kernel(geometry), costs, given.epsilon)
    const chosen = (indices, pool) => indices.map((index) => pool.at(index % pool.length))
    const inputs = given.logs.map((logs) => algebra.fromLogs(Float64Array.from(logs)))

    function* take(run, { lines, holds }, held) {
      const pool = [...held]
      for (const { operation, operands, power, manner } of lines) {
        const make = () => operations[operation][0](...chosen(operands, pool), power)
        const field = manner === 'scoped' ? yield* scoped(run, make) : make()
        if (manner === 'read' || manner === 'kept') yield* read(run, algebra.logMax(field), manner === 'kept' && field)
        pool.push(field)
      }
      return chosen(holds, pool.toReversed())
    }
    const found = await lab.solve((executor) =>
      inRun(
        function* (run) {
          const last = yield* loop(
            run,
            () => ({ held: inputs, count: 0 }),
            function* ({ held, count }) {
              return count === steps.length
                ? done(held)
                : { held: yield* take(run, steps[count], held), count: count + 1 }
            },
          )
          return yield* downloadAll(run, [...last, ...inputs])
        },
        { executor },
      ),
    )

    // No operation more than doubles the error of its operands.
    const rounded = (logs, inherited) => ({
      logs,
      error: inherited + 16 * lab.precision * (10 + 4 / given.epsilon + magnitudeOf(logs)),
    })
    const start = given.logs.map((logs) => rounded(logs, 0))
    const expected = steps.reduce((held, { lines, holds }) => {
      const pool = [...held]
      for (const { operation, operands, power } of lines) {
        const [x, y] = chosen(operands, pool)
        pool.push(rounded(operations[operation][1](x.logs, y.logs, power), 2 * (x.error + y.error)))
      }
      return chosen(holds, pool.toReversed())
    }, start)
    for (const [i, { logs, error }] of [...expected, ...start].entries())
      judgeLogs(judge, i < HELD ? 'a result' : 'an operand, afterwards', found[i], logs, error)
  },
})
