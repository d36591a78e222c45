import fc from 'fast-check'
import * as algebra from '../../src/fields/algebra.js'
import { downloadAll, read } from '../../src/engine/run/loop.js'
import { fieldsOnAGrid, judgeLogs, kernelOn, magnitudeOf } from '../generators/fields.js'
import { between } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'

const { apply, constant, excess, extrapolate, fromLogs, geometricMean, kernel, logSum, ones } = algebra
const { over, plus, pow, scaled, sqrt, times, transpose } = algebra

export default claim({
  says: 'fields are a commutative semiring with powers, and K is linear with Kᵀ as its adjoint',
  runs: 300,
  input: fc.tuple(fieldsOnAGrid(3), between(0.1, 3), between(-50, 50)),
  async check([given, p, log], judge, lab) {
    const [x, y, z] = given.logs.map((logs) => fromLogs(Float64Array.from(logs)))
    const K = kernel(kernelOn(given).geometry)
    const [one, zero] = [ones(x.size), fromLogs(new Float64Array(x.size).fill(-Infinity))]
    const positive = plus(y, one)
    const laws = {
      'x y = y x': [times(x, y), times(y, x)],
      '(x y) z = x (y z)': [times(times(x, y), z), times(x, times(y, z))],
      'x 1 = x': [times(x, one), x],
      'x 0 = 0': [times(x, zero), zero],
      'x / 0 = 0': [over(x, zero), zero],
      'x y / y = x': [over(times(x, positive), positive), x],
      'x + y = y + x': [plus(x, y), plus(y, x)],
      '(x + y) + z = x + (y + z)': [plus(plus(x, y), z), plus(x, plus(y, z))],
      'x + 0 = x': [plus(x, zero), x],
      'x (y + z) = x y + x z': [times(x, plus(y, z)), plus(times(x, y), times(x, z))],
      '(x y)^p = x^p y^p': [pow(times(x, y), p), times(pow(x, p), pow(y, p))],
      'x^0 = 1': [pow(x, 0), one],
      '√x √x = x': [times(sqrt(x), sqrt(x)), x],
      'the mean of copies': [geometricMean([x, x, y], [0.25, 0.75, 0]), x],
      'a scale is a constant factor': [scaled(x, log), times(x, constant(x.size, log))],
      '2 x − x = x': [excess(plus(x, x), x), x],
      'x − 2 x is cut to 0': [excess(x, plus(x, x)), zero],
      'no move, no momentum': [extrapolate(x, x, 0.9, 1), x],
      'K (x + y) = K x + K y': [apply(K, plus(x, y)), plus(apply(K, x), apply(K, y))],
      'K (c x) = c K x': [apply(K, scaled(x, log)), scaled(apply(K, x), log)],
      'Kᵀᵀ = K': [apply(transpose(transpose(K)), x), apply(K, x)],
    }
    const [sides, adjoint] = await lab.solve((executor) =>
      inRun(
        function* (run) {
          const pairings = [times(y, apply(K, x)), times(x, apply(transpose(K), y))].map(logSum)
          return [yield* downloadAll(run, Object.values(laws).flat()), yield* read(run, pairings)]
        },
        { executor },
      ),
    )
    const allowed = 200 * lab.precision * (60 + magnitudeOf(given.logs.flat()) + 4 / given.epsilon)
    Object.keys(laws).forEach((law, i) => judgeLogs(judge, law, sides[2 * i], sides[2 * i + 1], allowed))
    judgeLogs(judge, '⟨y, K x⟩ = ⟨Kᵀy, x⟩', [adjoint[0]], [adjoint[1]], allowed)
  },
})
