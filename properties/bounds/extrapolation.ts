import fc from 'fast-check'
import { grid, unwrap } from '../../src/index.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { atAnyEpsilon } from '../../src/engine/transport/large-epsilon.js'
import { decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'

/** OT^⊗ between two fair coins on 0 and 1. */
const coins = (epsilon) => -epsilon * Math.log1p(Math.expm1(-1 / epsilon) / 2)

export default claim({
  says: "at a huge ε the bound covers both the parabola's own error and those of the three values behind it",
  runs: 50,
  needsFloat64: true,
  input: fc.tuple(decades(4.1, 30), fc.oneof(fc.constant(1e-16), decades(-12, -3)), exactly(3, fc.constantFrom(-1, 1))),
  async check([epsilon, errorBound, signs], judge, lab) {
    const line = unwrap(grid([[0, 1]]))
    const errors = signs.map((sign) => sign * errorBound)
    // eslint-disable-next-line require-yield
    function* solve(geometry) {
      const [f, marginals] = [new Float64Array(2), { reached: 0, roundOff: 0 }]
      return { f, g: f, value: coins(geometry.epsilon) + errors.pop(), transportCost: 0, marginals, errorBound }
    }
    const geometry = geometryOf(line, line, { power: 2 }, epsilon)
    const solution = await lab.solve((executor) =>
      inRun((run) => atAnyEpsilon(run, { geometry, tolerance: 1 }, solve), { executor }),
    )
    judge.near('the value', solution.value, coins(epsilon), solution.errorBound)
  },
})
