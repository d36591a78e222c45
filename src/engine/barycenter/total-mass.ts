// The mass of a barycenter with a ρ, from the solution at mass 1 that unequal-masses.ts sets up.
import { refuse } from '../../measures/errors.js'
import { sum } from '../../measures/vectors.js'
import { download } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { pooled } from '../transport/plan.js'
import { barycenterBehind } from '../transport/sinkhorn.js'
import type { Setting } from './setting.js'
import type { Solution } from './solution.js'
import type { Unbalance } from './unequal-masses.js'

/** The logarithms of the masses that float64 holds to all its digits, and of a share that no bound can feel. */
const [LOG_REACH, LOG_NEGLIGIBLE] = [690, -100]

/** The barycenter at its own mass, and the mass of its plans, which the gap is in units of. */
export function* atItsMass(
  run: Run,
  { plans }: Setting,
  { logScale, rho }: Unbalance,
  { alpha, pushed, certificate: { fit, lower, objective } }: Solution,
): Steps<{ masses: Float64Array; transportedMass: number }> {
  const { stiffness = 1, meanObjective = 0 } = fit.soft ?? {}
  const carried = yield* download(run, alpha)
  const logs = yield* download(run, barycenterBehind(plans, alpha, pooled(plans, pushed)) ?? alpha)
  const logMass = (2 * (stiffness * logScale + meanObjective - 2 * objective)) / (1 + stiffness)
  // An executor's own sum may be in float32.
  const logTotal = Math.log(sum(logs.map(Math.exp)))
  const logMasses = logs.map((log) => log - logTotal + logMass)
  const overflows = logMasses.some((log) => log > LOG_REACH)
  if (overflows || logMasses.some((log, j) => log < -LOG_REACH && carried[j] > LOG_NEGLIGIBLE)) {
    const cause = overflows
      ? `negative costs make the barycenter's masses overflow float64 at rho ${rho}`
      : `rho ${rho} is so small beside the costs that next to no mass is moved, and the barycenter's masses underflow float64`
    refuse(
      'Unsupported',
      `${cause}; raise rho${run.stopped ? '. The solve was stopped early, which can also cause this' : ''}`,
    )
  }
  return {
    masses: logMasses.map(Math.exp),
    transportedMass: Math.exp(2 * logScale - (2 * lower.value) / stiffness) * (1 + 1e-12) + Number.MIN_VALUE,
  }
}
