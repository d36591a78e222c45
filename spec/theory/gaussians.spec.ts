import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { cloud, grid, unwrap } from '../../src/index.js'
import {
  debiasedBarycenter,
  discretize,
  gaussian,
  gaussianDivergence,
  gaussianTransport,
  lebesgueBarycenter,
  productBarycenter,
} from '../../src/theory/index.js'
import { close, refused } from '../support/assertions.js'

const normal = (...parameters) => unwrap(gaussian(...parameters))
const pair = [normal(-2, 0.4), normal(2, 0.7)]
const flat = normal(
  [0, 0],
  [
    [2, 1],
    [1, 3],
  ],
)

test('the three variances for (0.4, 0.7) at weights (0.4, 0.6) and ε = 1, as an independent solver has them', () => {
  const found = [lebesgueBarycenter, productBarycenter, debiasedBarycenter].map((theorem) =>
    unwrap(theorem(pair, { epsilon: 1, weights: [0.4, 0.6] })),
  )
  close(
    found.map(({ covariance }) => covariance[0][0]),
    [1.0709844684, 0.0760517543, 0.571700965],
    1e-10,
  )
  close(
    found.map(({ mean }) => mean[0]),
    [0.4, 0.4, 0.4],
  )
})

test('the product barycenter collapses exactly at the threshold', () => {
  const inputs = [normal(0, 0.25), normal(2, 0.75)]
  assert.equal(unwrap(productBarycenter(inputs, { epsilon: 1 })), { kind: 'dirac', mean: [1] })
  const equal = [normal(0, 0.5), normal(2, 0.5)]
  close(unwrap(productBarycenter(equal, { epsilon: 1 - 2 ** -52 })).covariance[0][0] * 2 ** 53, 1, 1e-14)
})

test('diagonal covariances split into problems on the line', () => {
  const inputs = [
    normal(
      [-2, 0],
      [
        [0.4, 0],
        [0, 5],
      ],
    ),
    normal(
      [2, 0],
      [
        [0.7, 0],
        [0, 5],
      ],
    ),
  ]
  close(
    unwrap(debiasedBarycenter(inputs, { epsilon: 1, weights: [0.4, 0.6] })).covariance.flat(),
    [0.571700965, 0, 0, 5],
    1e-10,
  )
})

test('S_ε runs from the Bures distance to the squared distance of the means', () => {
  close(unwrap(gaussianDivergence(...pair, { epsilon: 1e-12 })), 16 + (Math.sqrt(0.4) - Math.sqrt(0.7)) ** 2, 1e-11)
  close(unwrap(gaussianDivergence(...pair, { epsilon: 1e12 })), 16, 1e-11)
  close(unwrap(gaussianDivergence(flat, { ...flat, mean: [3, 4] }, { epsilon: 2 })), 25)
})

test('discretize weighs the density by uneven cell volumes', () => {
  const expected = [Math.exp(-0.5), 1.5, 2 * Math.exp(-2)]
  close(
    unwrap(discretize(normal(0, 1), unwrap(grid([[-1, 0, 2]])))).masses,
    expected.map((value) => value / (expected[0] + expected[1] + expected[2])),
  )
})

test('what is no Gaussian problem is refused', () => {
  refused(gaussian(0, 0), /positive definite/)
  refused(
    gaussian(
      [0, 0],
      [
        [1, 2],
        [2, 1],
      ],
    ),
    /pivot 1 is -3/,
  )
  refused(
    gaussian(
      [0, 0],
      [
        [1, 0],
        [0.5, 1],
      ],
    ),
    /symmetric/,
  )
  refused(gaussian([0, 0], 1), /covariance is 1×1, but the mean has 2/)
  refused(discretize(flat, unwrap(cloud([[0, 0]]))), /grid of 2 axes/)
  refused(debiasedBarycenter([pair[0], flat], { epsilon: 1 }), /different dimensions/)
  refused(debiasedBarycenter([{ kind: 'dirac', mean: [0] }], { epsilon: 1 }), /gaussians\[0\] must come from gaussian/)
  refused(lebesgueBarycenter([flat], { epsilon: 1 }), /on the line/, 'Unsupported')
  refused(gaussianTransport(pair[0], flat, { epsilon: 1 }), /dimension 1 and beta 2/)
  refused(gaussianTransport(...pair, { epsilon: 1, reference: 'uniform' }), /product, lebesgue/)
})

test.run()
