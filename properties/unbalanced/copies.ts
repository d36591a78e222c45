import fc from 'fast-check'
import { positiveMeasure, unwrap } from '../../src/index.js'
import { decades, exactly, masses } from '../generators/numbers.js'
import { onGrid } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { l1, sum } from '../harness/dense.js'

const { support } = onGrid([
  [0, 1, 2],
  [0, 1.5],
])

export default claim({
  says: 'with ρ, copies of a shape at masses m_k have that shape as their barycenter, at the mass (Σ w m^q)^(1/q), q = (ρ + ε)/(2ρ + ε)',
  runs: 25,
  input: fc.noBias(fc.tuple(masses(6), exactly(3, decades(-3, 3)), masses(3), decades(-2, 9))),
  async check([shape, totals, weights, rho], judge, lab) {
    const epsilon = 0.3
    const inputs = totals.map((total) =>
      unwrap(
        positiveMeasure(
          support,
          shape.map((mass) => mass * total),
        ),
      ),
    )
    const { measure, tolerance } = await lab.barycenter(inputs, {
      epsilon,
      rho,
      weights,
      tolerance: lab.reachable(1e-7),
    })
    const q = (rho + epsilon) / (2 * rho + epsilon)
    const mass = sum(totals.map((total, k) => weights[k] * total ** q)) ** (1 / q)
    // K is nearly the identity, so F is strongly convex.
    judge.atMost(
      'the distance',
      l1(
        measure.masses.map((each) => each / mass),
        shape,
      ),
      5 * Math.sqrt(tolerance),
    )
  },
})
