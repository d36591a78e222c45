// A barycenter with a ρ is solved for inputs of mass 1 and other weights. Its mass then has a closed form, and
// F = constant − ε (stiffness / 2) W² e^(−2Φ / stiffness), where Φ is the objective that the certificate bounds.
import type { Cost } from '../../geometry/cost.js'
import type { Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import { extremes, sum } from '../../measures/vectors.js'

/** A smaller weight, once the masses are counted in it, would be near underflow. */
const LEAST_SHARE = 1e-290
/** In units of 2ρ + ε. A wider range would admit more matrices, with a gap that says less about their cells. */
const WIDEST_DIAGONAL = 5

export interface Unbalance {
  readonly rho: number
  /** log W, with W = Σ w_k m_k^q and q = (ρ + ε) / (2ρ + ε). */
  readonly logScale: number
  /** The most by which rounding moves the logarithm of a weight, or of the barycenter's mass. */
  readonly rounding: number
}

/** A cell counts in F by e^(−its own cost / (2ρ + ε)). One that counts for next to nothing could be given any mass. */
export function checkLevel(cost: Cost, rho: number, epsilon: number): void {
  const [least, greatest] = extremes('matrix' in cost ? cost.matrix.map((row, j) => row[j]) : [0])
  if (greatest - least > WIDEST_DIAGONAL * (2 * rho + epsilon)) {
    refuse(
      'Unsupported',
      `the diagonal of cost ranges from ${least} to ${greatest}, over ${WIDEST_DIAGONAL} (2 rho + epsilon), so a gap would ` +
        'say nothing of its most expensive cells; raise rho, or level the diagonal',
    )
  }
}

interface Weighted {
  readonly index: number
  readonly weight: number
  readonly masses: Vector
}

/** The weights w_k m_k^q / W. */
export function reweighed<Input extends Weighted>(
  given: readonly Input[],
  rho: number,
  epsilon: number,
): { inputs: Input[]; unbalance: Unbalance } {
  const logs = given.map(({ masses }) => ((rho + epsilon) / (2 * rho + epsilon)) * Math.log(sum(masses)))
  const weights = given.map(({ weight }, k) => weight * Math.exp(logs[k]))
  const total = sum(weights)
  const slight = weights.findIndex((weight) => !(weight >= LEAST_SHARE * Math.max(total, 1)))
  if (slight >= 0) {
    const { index, weight } = given[slight]
    refuse('Unsupported', `with rho, the weight ${weight} of measures[${index}] is too small for float64; make it 0`)
  }
  return {
    inputs: given.map((input, k) => ({ ...input, weight: weights[k] / total })),
    unbalance: {
      rho,
      logScale: Math.log(total),
      rounding: 16 * Number.EPSILON * (2 + extremes(logs.map(Math.abs))[1]),
    },
  }
}
