import fc from 'fast-check'
import { grid, measure, periodic, unwrap } from '../../src/index.js'
import { decades, exactly, masses } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { combinations, wrappedCosts } from '../harness/dense.js'

const [HOURS, HEIGHTS] = [
  [0, 4, 8, 12, 16, 20],
  [0, 3],
]
const cylinder = unwrap(periodic(unwrap(grid([HEIGHTS, HOURS])), [null, 24]))
const points = combinations([HEIGHTS, HOURS])

export default claim({
  says: 'on a circle S_ε is that of the wrapped kernel, is never negative, and stays as it is when both measures are turned',
  runs: 30,
  input: fc.noBias(fc.tuple(exactly(2, masses(12)), decades(0, 3), fc.integer({ min: 1, max: 5 }))),
  async check([both, epsilon, steps], judge, lab) {
    const turned = (values, by) => values.map((_, cell) => values[cell - (cell % 6) + ((cell + by) % 6)])
    const between = (by, more = {}) =>
      lab.divergence(...both.map((values) => unwrap(measure(cylinder, turned(values, by)))), { epsilon, ...more })
    const result = await between(0)
    judge.atMost('S_ε under 0', -result.value, result.errorBound)
    const matrix = wrappedCosts(points, points, cylinder.periods, epsilon)
    for (const [what, other] of [
      ['turned', await between(steps)],
      ['by a matrix', await between(0, { cost: { matrix } })],
    ])
      judge.near(`S_ε ${what}`, other.value, result.value, result.errorBound + other.errorBound + 1e-14 * epsilon)
  },
})
