import { timesEach, type Fields, type Scalar } from '../../fields/algebra.js'
import { integrate } from '../../measures/vectors.js'
import { done, loop, read } from '../run/loop.js'
import type { Run } from '../run/run.js'

/** Steps with no new least residual after which a solve gives up. */
const PATIENCE = 200

/** A positive semi-definite linear map on signed vectors, and the inner product under which it is symmetric. */
export interface LinearSystem {
  imageOf(x: Fields): Fields
  productOf(x: Fields, y: Fields): readonly Scalar[]
  /** Of the terms of a product. */
  readonly weights: readonly number[]
}

/** Improves on x, which leaves this residual, until the residual's norm is within the tolerance. */
export function conjugateGradients(run: Run, system: LinearSystem, x: Fields, residual: Fields, tolerance: number) {
  const { imageOf, productOf, weights } = system
  function* squareOf(vector: Fields) {
    return integrate(weights, yield* read(run, productOf(vector, vector), vector))
  }
  return loop(
    run,
    function* () {
      const square = yield* squareOf(residual)
      return { x, residual, direction: residual, square, least: square, idle: 0 }
    },
    function* ({ x, residual, direction, square, least, idle }) {
      const end = done({ x, residual: Math.sqrt(square) })
      if (!(square > tolerance ** 2) || idle >= PATIENCE || run.stopped) return end
      const image = imageOf(direction)
      const products = yield* read(run, [productOf(direction, image), productOf(direction, direction)], image)
      const [curvature, length] = products.map((terms) => integrate(weights, terms))
      // Along such a direction the solution is not determined.
      if (!(curvature > 64 * run.arithmetic.precision * length)) return end
      const left = timesEach(residual, image, -square / curvature)
      const next = yield* squareOf(left)
      run.countSweep()
      return {
        x: timesEach(x, direction, square / curvature),
        residual: left,
        direction: timesEach(left, direction, next / square),
        square: next,
        ...(next < 0.8 * least ? { least: next, idle: 1 } : { least, idle: idle + 1 }),
      }
    },
  )
}
