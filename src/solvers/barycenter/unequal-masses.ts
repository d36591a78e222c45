// A barycenter with a ρ is solved for inputs of mass 1 and other weights. Its mass then has a closed form, and
// F = constant − ε (stiffness / 2) W² e^(−2Φ / stiffness), where Φ is the objective that the certificate bounds.
import type { Cost } from '../../geometry/cost.js'
import { refuse } from '../../measures/errors.js'
import { extremes, sum } from '../../measures/vectors.js'
import { download } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import { pooled, rangeOf } from '../transport/plan.js'
import { barycenterBehind } from '../transport/sinkhorn.js'
import type { Input } from './problem.js'
import type { Setting } from './setting.js'
import type { Solution } from './solution.js'

const LEAST_SHARE = 1e-290
const WIDEST_DIAGONAL = 5
/** The logarithms of the masses that float64 holds to all its digits, and of a share that no bound can feel. */
const [LOG_REACH, LOG_NEGLIGIBLE] = [690, -100]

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
        'say nothing of its dearest cells; raise rho, or level the diagonal',
    )
  }
}

/** The weights w_k m_k^q / W. */
export function reweighed(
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

/** What Φ is raised by, since the mass comes from objectives that are only known to within `error` and the fit's own. */
export function massError({ unbalance, plans, geometry }: Setting, { soft, slack, noise }: Fit, error: number): number {
  if (!unbalance || !soft) return 0
  const { stiffness, meanObjective } = soft
  const size = Math.abs(meanObjective) + rangeOf({ plans }) / geometry.epsilon
  const logError = (3 * (slack + noise + error) + unbalance.rounding * size) / stiffness + unbalance.rounding
  return (stiffness / 2) * Math.expm1(logError) ** 2 + 4 * unbalance.rounding * size
}

/** The barycenter at its own mass, and the mass of its plans, which the gap is in units of. */
export function* atItsMass(
  run: Run,
  { plans }: Setting,
  { logScale }: Unbalance,
  { alpha, pushed, certificate: { fit, lower, objective } }: Solution,
): Steps<{ masses: Float64Array; transportedMass: number }> {
  const { stiffness = 1, meanObjective = 0 } = fit.soft ?? {}
  const carried = yield* download(run, alpha)
  const logs = yield* download(run, barycenterBehind(plans, alpha, pooled(plans, pushed)) ?? alpha)
  const logMass = (2 * (stiffness * logScale + meanObjective - 2 * objective)) / (1 + stiffness)
  // An executor's own sum may be in float32.
  const logTotal = Math.log(sum(logs.map(Math.exp)))
  const logMasses = logs.map((log) => log - logTotal + logMass)
  if (logMasses.some((log, j) => log > LOG_REACH || (log < -LOG_REACH && carried[j] > LOG_NEGLIGIBLE)))
    refuse('Unsupported', "the barycenter's masses pass the range of float64; allow more iterations, or raise rho")
  return {
    masses: logMasses.map(Math.exp),
    transportedMass: Math.exp(2 * logScale - (2 * lower.value) / stiffness) * (1 + 1e-12) + Number.MIN_VALUE,
  }
}
