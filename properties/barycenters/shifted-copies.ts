import fc from 'fast-check'
import { exactly, masses, normalized } from '../generators/numbers.js'
import { epsilons, on } from '../generators/problems.js'
import { onGrid, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'the debiased barycenter of shifted copies of a shape is that shape at the mean shift',
  runs: 40,
  input: fc.tuple(masses(4), exactly(2, fc.integer({ min: 1, max: 4 })), fc.constantFrom(1, 2), epsilons(-4, 1)),
  async check([shape, [left, right], height, epsilon], judge, lab) {
    const width = 4 / height
    const place = onGrid([height, width + left + right].map((length) => Array.from({ length }, (_, i) => i / 8)))
    const copyAt = (shift) =>
      on(
        place,
        place.points.map(([y, x]) =>
          8 * x >= shift && 8 * x < shift + width ? shape[8 * y * width + 8 * x - shift] : 0,
        ),
      )
    const weights = normalized([right, left])
    const tolerance = lab.reachable(1e-6)
    const { measure } = await lab.barycenter([copyAt(0), copyAt(left + right)], { epsilon, weights, tolerance })
    // F(α) − least F is exactly S_ε(α, the middle copy) here.
    const allowed = tolerance * epsilon + lab.valueError({ ...positioned(place, place, 2), options: { epsilon } })
    judge.atMost('S_ε to the middle copy', (await lab.divergence(measure, copyAt(left), { epsilon })).value, allowed)
  },
})
