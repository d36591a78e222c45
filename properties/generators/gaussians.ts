import fc from 'fast-check'
import { regularGrid, unwrap } from '../../src/index.js'
import { discretize, gaussian } from '../../src/theory/index.js'
import { integral } from '../harness/dense.js'
import { between, decades, exactly, normalized } from './numbers.js'

/** The grids reach 7σ out, beyond which lies 3e-12 of the mass, and of x² · mass 1e-10. */
const TAIL = 7
/** Sampling a Gaussian every 0.8σ aliases e^(−2π²/0.64) = 4e-14 of it. */
const STEP = 0.8
/** What the two together may do to a value of order 1. */
export const GRID_ERROR = 1e-8

/** An even grid about `centre`, which is one of its points. */
export function gridFor(centre, reaches, finestSigma) {
  const step = STEP * finestSigma
  const halves = reaches.map((reach) => Math.ceil(reach / step))
  return unwrap(
    regularGrid(
      halves.map((half) => 2 * half + 1),
      halves.map((half, a) => [centre[a] - half * step, centre[a] + half * step]),
    ),
  )
}

/**
 * Gaussians on a grid that holds them, their barycenters and the plans between. The narrowest feature is a plan's
 * conditional law: 1/variance is 1/σ² + 1/ε′², times at most the ratio of the σs.
 */
export function discretized(gaussians, weights, epsilon, { least, greatest, widest = greatest }) {
  const centre = gaussians[0].mean.map((_, a) =>
    integral(
      weights,
      gaussians.map(({ mean }) => mean[a]),
    ),
  )
  const reaches = centre.map(
    (middle, a) => Math.max(...gaussians.map(({ mean }) => Math.abs(mean[a] - middle))) + TAIL * Math.sqrt(widest),
  )
  const support = gridFor(centre, reaches, (1 / least + (2 / epsilon) * Math.sqrt(greatest / least)) ** -0.5)
  return { support, centre, measures: gaussians.map((input) => unwrap(discretize(input, support))) }
}

/** Up to five Gaussians on the line. `ratio` gives ε′² / Σ w σ². */
export const gaussiansOnLine = ({ equal = false, ratio }) =>
  fc
    .integer({ min: 2, max: 5 })
    .chain((count) =>
      fc.tuple(
        exactly(count, between(-1.5, 1.5)),
        exactly(count, decades(-0.3, 0.3)),
        exactly(count, fc.integer({ min: 1, max: 9 })),
        ratio,
      ),
    )
    .map(([means, drawn, shares, ratio]) => {
      const [variances, weights] = [equal ? drawn.map(() => drawn[0]) : drawn, normalized(shares)]
      const gaussians = means.map((mean, k) => unwrap(gaussian(mean, variances[k])))
      return { gaussians, variances, weights, epsilon: 2 * ratio * integral(weights, variances) }
    })

/** In the plane: variances from 0.5 to 1.5 along axes turned any way. */
export const PLANE_VARIANCES = { least: 0.5, greatest: 1.5 }

export const gaussianInPlane = fc
  .tuple(exactly(2, between(-0.5, 0.5)), exactly(2, between(0.5, 1.5)), between(0, Math.PI))
  .map(([mean, [u, v], angle]) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
    const mixed = (u - v) * cos * sin
    return unwrap(
      gaussian(mean, [
        [u * cos ** 2 + v * sin ** 2, mixed],
        [mixed, u * sin ** 2 + v * cos ** 2],
      ]),
    )
  })

/** Two Gaussians on the line or in the plane, with variances in `PLANE_VARIANCES`. */
export const gaussianPairs = fc.tuple(
  fc.oneof(
    exactly(
      2,
      fc.tuple(between(-1, 1), between(0.5, 1.5)).map((parts) => unwrap(gaussian(...parts))),
    ),
    exactly(2, gaussianInPlane),
  ),
  decades(-0.3, 1.5),
)
