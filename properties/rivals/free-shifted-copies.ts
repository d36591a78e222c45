import fc from 'fast-check'
import { freeSupportBarycenter } from '../../src/index.js'
import { between, exactly, masses } from '../generators/numbers.js'
import { epsilons, on } from '../generators/problems.js'
import { clouds, dimensions, onCloud } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'

const copies = dimensions.chain((dimension) =>
  clouds(dimension, 9).chain(({ points }) =>
    fc.tuple(fc.constant(points), masses(points.length), exactly(3, exactly(dimension, between(-1, 1)))),
  ),
)

export default claim({
  says: 'the free-support barycenter of shifted copies of a cloud is that cloud at the mean shift, off every input point',
  runs: 30,
  needsFloat64: true,
  input: fc.tuple(copies, masses(3), epsilons(-3.5, 2)),
  async check([[points, shape, shifts], weights, epsilon], judge, lab) {
    const copyAt = (shift) => on(onCloud(points.map((point) => point.map((x, axis) => x + shift[axis]))), shape)
    const middle = copyAt(
      points[0].map((_, axis) =>
        integral(
          weights,
          shifts.map((shift) => shift[axis]),
        ),
      ),
    )
    const { measure, tolerance } = await lab.solve((executor) =>
      freeSupportBarycenter(shifts.map(copyAt), { epsilon, weights, executor }),
    )
    // F(α) − least F is exactly S_ε(α, the middle copy) here.
    const { value, errorBound } = await lab.divergence(measure, middle, { epsilon })
    judge.atMost('S_ε to the middle copy', value, tolerance * epsilon + errorBound)
  },
})
