import { regularGrid, unwrap } from 'debiased-sinkhorn'
import {
  debiasedBarycenter,
  discretize,
  gaussian,
  lebesgueBarycenter,
  productBarycenter,
} from 'debiased-sinkhorn/theory'

const THEOREMS = { ibp: lebesgueBarycenter, product: productBarycenter, debiased: debiasedBarycenter }

/** Below the standard deviation of the narrowest plan that the sliders can ask for. */
export const STEP = 1 / 16
/** In standard deviations. Beyond lies 1e-7 of a variance. */
const TAIL = 6

/** The rest are defaults, which give way to rounding. */
const TOLERANCES = { ibp: {}, product: { wasm: 1e-6 }, debiased: { wasm: 1e-6 } }

/** A Dirac's is 0. */
export const varianceOf = ({ covariance }) => covariance?.[0][0] ?? 0

/** A grid that holds the tails of all these. `centre` is one of its points, so that a collapse lands on one cell. */
function gridAbout(centre, laws) {
  const ends = laws.flatMap((law) => [-TAIL, TAIL].map((reach) => law.mean[0] + reach * Math.sqrt(varianceOf(law))))
  const first = Math.floor((Math.min(...ends) - centre) / STEP)
  const last = Math.ceil((Math.max(...ends) - centre) / STEP)
  return unwrap(regularGrid([last - first + 1], [[centre + first * STEP, centre + last * STEP]]))
}

/** From the sliders: the two Gaussians, what each theorem predicts, and the solves to compare with that. */
export function gaussianProblem({ meanA, sigmaA, meanB, sigmaB, weight, epsilon }) {
  const inputs = [unwrap(gaussian(meanA, sigmaA ** 2)), unwrap(gaussian(meanB, sigmaB ** 2))]
  const weights = [1 - weight, weight]
  const methods = Object.keys(THEOREMS)
  const predictions = Object.fromEntries(
    methods.map((method) => [method, unwrap(THEOREMS[method](inputs, { epsilon, weights }))]),
  )
  const support = gridAbout(predictions.ibp.mean[0], [...inputs, predictions.ibp])
  const measures = inputs.map((input) => unwrap(discretize(input, support)))
  return {
    inputs,
    predictions,
    collapseEpsilon: 2 * (weights[0] * sigmaA ** 2 + weights[1] * sigmaB ** 2),
    jobs: methods.map((method) => ({
      measures,
      options: { method, epsilon, weights },
      tolerances: TOLERANCES[method],
    })),
  }
}
