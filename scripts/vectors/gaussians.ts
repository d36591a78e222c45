// Gaussians on grids so wide and fine that sums agree with the theorems' integrals far within the tolerance.
import { grid, unwrap } from '../../src/index.js'
import * as theory from '../../src/theory/index.js'
import { byFormula } from './closed-forms.js'
import { total, type Answer, type Problem, type Scene } from './scene.js'

const PAIRS = 'Janati, Muzellec, Peyré and Cuturi (2020)'
const BARYCENTERS = 'Janati, Cuturi and Gramfort (2020)'

type Frame = Omit<Scene, 'measures' | 'answer'>
type Moments = Parameters<typeof theory.gaussian>

export function gaussians(frame: Frame, moments: readonly Moments[]): Scene {
  const damping = frame.fields?.damping
  const { epsilon, weights = moments.map(() => 1 / moments.length) } = frame
  const inputs = moments.map((given) => unwrap(theory.gaussian(...given)))
  const support = unwrap(grid(frame.support.axes))
  const massesOf = (gaussian) =>
    Array.from(unwrap(theory.discretize(gaussian, support)).masses, (mass) => Number(mass.toPrecision(13)))
  const divergence = (x, y) => unwrap(theory.gaussianDivergence(x, y, { epsilon }))
  const transport = (x, y, reference = undefined) => unwrap(theory.gaussianTransport(x, y, { epsilon, reference }))
  const mean = (term) => total(inputs.map((input, k) => weights[k] * term(input)))

  function answer(problem: Problem): Answer {
    if (problem === 'divergence')
      return byFormula(`S_ε between Gaussians, from ${PAIRS}.`, { value: divergence(inputs[0], inputs[1]) })
    if (problem === 'ibp') {
      const barycenter = massesOf(unwrap(theory.lebesgueBarycenter(inputs, { epsilon, weights })))
      return byFormula(`The Gaussian of Theorem 1 in ${BARYCENTERS}, on the grid.`, { barycenter })
    }
    if (damping) {
      const theorem = problem === 'product' ? theory.productBarycenter : theory.debiasedBarycenter
      const barycenter = massesOf(unwrap(theorem(inputs, { epsilon, weights, damping })))
      return byFormula('The Gaussian that solves the damped variance equation, on the grid.', { barycenter })
    }
    if (problem === 'product') {
      const best = unwrap(theory.productBarycenter(inputs, { epsilon, weights }))
      const toDirac = (input) => (input.mean[0] - best.mean[0]) ** 2 + input.covariance[0][0]
      const leastObjective = mean(best.kind === 'dirac' ? toDirac : (input) => transport(input, best).value)
      return byFormula(`F at the barycenter of Theorem 2 in ${BARYCENTERS}.`, { leastObjective })
    }
    if (problem === 'debiased') {
      const best = unwrap(theory.debiasedBarycenter(inputs, { epsilon, weights }))
      const leastObjective = mean((input) => divergence(input, best))
      return byFormula(`F at the Gaussian that solves the covariance equation in ${PAIRS}.`, { leastObjective })
    }
    const { value, transportCost } = transport(inputs[0], inputs[1], problem === 'ot' ? 'product' : problem)
    return byFormula(`Entropic transport between Gaussians, from ${PAIRS}.`, { value, transportCost })
  }

  return { ...frame, measures: inputs.map(massesOf), answer }
}
