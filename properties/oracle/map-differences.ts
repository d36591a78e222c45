import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { oracleDivergence, oracleTransport } from '../../src/oracle/index.js'
import { between, exactly } from '../generators/numbers.js'
import { epsilons, pairs } from '../generators/problems.js'
import { clouds, dimensions, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'
import { big } from '../harness/fifty-digits.js'
import { differentiating, MAP_METHODS } from '../harness/maps.js'

const STEP = 1e-12

const spaces = dimensions.chain((dimension) => exactly(2, clouds(dimension, 3))).map((sides) => positioned(...sides, 2))

export default claim({
  says: 'the gradients of OT^⊗ and S_ε in the positions match finite differences of the 50-digit values',
  runs: 25,
  input: fc.noBias(
    fc.tuple(pairs(spaces, epsilons(-2, 6)), fc.constantFrom(...MAP_METHODS), exactly(18, between(-1, 1))),
  ),
  async check([{ alpha, beta, rows, columns, options }, method, direction], judge, lab) {
    const points = [...rows.points, ...columns.points]
    const measures = [
      [...alpha.masses, ...beta.masses.map(() => 0)],
      [...alpha.masses.map(() => 0), ...beta.masses],
    ]
    function valueAt(step) {
      const moved = points.map((point, i) =>
        point.map((x, a) => String(big(x).plus(big(step).times(big(direction[i * point.length + a]))))),
      )
      const problem = { support: { points: moved }, measures, epsilon: options.epsilon }
      return method === 'plain' ? unwrap(oracleTransport(problem)).value : unwrap(oracleDivergence(problem))
    }
    const { gradients, value, errorBound } = await lab.solve(
      differentiating(alpha, beta, { ...options, method, tolerance: lab.tolerance }),
    )
    const [before, after] = [valueAt(-STEP), valueAt(STEP)]
    const slope = after.minus(before).div(2 * STEP)
    const found = integral([...gradients[0], ...gradients[1]], direction)
    judge.near('the slope', found, slope.toNumber(), 100 * lab.tolerance)
    judge.near('the value', value, after.plus(before).div(2).toNumber(), errorBound + 1e-18)
  },
})
