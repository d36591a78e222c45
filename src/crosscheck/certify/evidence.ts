// What our solvers find out about a candidate. To the checker all of it is only a witness.
import { within } from '../../geometry/forbidden.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { costRange } from '../../geometry/range.js'
import type { Numbers, Vector } from '../../measures/checks.js'
import { provedBarycenter, type ProvedBarycenter } from '../../engine/barycenter/proved.js'
import type { Reading, readingsOf } from '../../engine/barycenter/readings.js'
import { inTurn } from '../../engine/run/loop.js'
import type { Run, Steps } from '../../engine/run/run.js'
import type { Potentials } from '../../engine/transport/potentials.js'
import { potentialsBetween, selfPotential } from '../../engine/transport/proved.js'

export interface Evidence {
  /** From each input of positive weight to the candidate. */
  readonly plans: readonly Potentials[]
  /** For `debiased`: from each of those to itself, and from the candidate to itself. */
  readonly inputsOwn: readonly Potentials[]
  readonly candidateOwn?: Potentials
  /** Our own barycenter. It has a witness if the run keeps them. */
  readonly best: ProvedBarycenter
}

/** The transport values are good to this share of the run's tolerance. */
const VALUE_SHARE = 0.1

export function* gatherEvidence(
  run: Run,
  readings: ReturnType<typeof readingsOf>,
  reading: Reading,
  candidate: Vector,
  weights: Numbers | undefined,
): Steps<Evidence> {
  const { problem } = reading
  const oscillation = problem.inputs.reduce(
    (total, { weight, geometry }) => total + (weight * costRange(geometry)) / geometry.epsilon,
    0,
  )
  const tolerance = Math.min(1e-9, (VALUE_SHARE * run.tolerance) / Math.max(oscillation, 1))
  const isDebiased = problem.method === 'debiased'
  const inputsOwn = yield* inTurn(isDebiased ? problem.inputs : [], ({ masses, geometry: { rows, epsilon } }) =>
    selfPotential(run, {
      geometry: within(reading.forbidden, geometryOf(rows, rows, problem.cost, epsilon)),
      alpha: masses,
      tolerance,
    }),
  )
  const plans = yield* inTurn(problem.inputs, ({ masses, geometry }) =>
    potentialsBetween(run, { geometry, alpha: masses, beta: candidate, tolerance }),
  )
  const candidateOwn = isDebiased
    ? yield* selfPotential(run, { geometry: problem.geometry, alpha: candidate, tolerance })
    : undefined

  // However poor our own solution is, the bounds from it are true, so it is never a reason to refuse.
  const best = yield* provedBarycenter(run, readings, { ...reading, refusal: undefined }, { weights })
  return { plans, inputsOwn, candidateOwn, best }
}
