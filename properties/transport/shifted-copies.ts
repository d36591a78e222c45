import fc from 'fast-check'
import { between, exactly, masses } from '../generators/numbers.js'
import { epsilons, on } from '../generators/problems.js'
import { clouds, dimensions, onCloud, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { sum } from '../harness/dense.js'

const shifted = dimensions.chain((dimension) => fc.tuple(clouds(dimension, 9), exactly(dimension, between(-1, 1))))

export default claim({
  says: 'S_ε(α, α shifted by τ) = ‖τ‖² at every ε',
  runs: 100,
  input: shifted.chain(([place, shift]) =>
    fc.tuple(fc.constant(place), fc.constant(shift), masses(place.points.length), epsilons(-4, 12)),
  ),
  async check([place, shift, values, epsilon], judge, lab) {
    const moved = onCloud(place.points.map((point) => point.map((x, a) => x + shift[a])))
    const { value } = await lab.divergence(on(place, values), on(moved, values), { epsilon })
    judge.near(
      'S_ε',
      value,
      sum(shift.map((x) => x * x)),
      lab.valueError({ ...positioned(place, moved, 2), options: { epsilon } }),
    )
  },
})
