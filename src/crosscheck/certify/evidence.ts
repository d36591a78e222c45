// What our solvers find out about a candidate. To the checker all of it is only a witness.
import { within } from '../../geometry/forbidden.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { costRange } from '../../geometry/range.js'
import type { Numbers, Vector } from '../../measures/checks.js'
import type { Measure } from '../../measures/measure.js'
import { provedBarycenter, type ProvedBarycenter } from '../../engine/barycenter/proved.js'
import type { Interpretation, interpretationsOf } from '../../engine/barycenter/interpretations.js'
import { solveTerms } from '../../engine/divergences/debiasing.js'
import type { Run, Steps } from '../../engine/run/run.js'
import type { Potentials } from '../../engine/transport/potentials.js'

export interface Evidence {
  /** From each input of positive weight to the candidate. */
  readonly plans: readonly Potentials[]
  /** For `debiased`: from each of those to itself, and from the candidate to itself. */
  readonly inputsOwn: readonly Potentials[]
  readonly candidateOwn?: Potentials
  /** Our own barycenter. It has a witness if the run keeps them. */
  readonly best: ProvedBarycenter
}

/** The transport values are solved to this share of the run's tolerance. Less gives tighter bounds, and takes more sweeps. */
const VALUE_SHARE = 0.1

export function* gatherEvidence(
  run: Run,
  interpretations: ReturnType<typeof interpretationsOf>,
  interpretation: Interpretation,
  candidate: Vector,
  weights: Numbers | undefined,
): Steps<Evidence> {
  const { problem } = interpretation
  const oscillation = problem.inputs.reduce(
    (total, { weight, geometry }) => total + (weight * costRange(geometry)) / geometry.epsilon,
    0,
  )
  const tolerance = Math.min(1e-9, (VALUE_SHARE * run.tolerance) / Math.max(oscillation, 1))
  const { inputs, geometry, method, cost } = problem
  const sources = inputs.map(({ masses, geometry }) => ({ support: geometry.rows, masses }))
  const toItself = ({ support }: Measure) =>
    within(interpretation.forbidden, geometryOf(support, support, cost, geometry.epsilon))
  const across = inputs.map((input) => input.geometry)
  const own = method === 'debiased' ? [...sources.map(toItself), geometry] : []
  const measures = [...sources, { support: geometry.columns, masses: candidate }]
  const { across: plans, selves } = yield* solveTerms(run, measures, { across, selves: own }, { tolerance })

  // However poor our own solution is, the bounds from it are true, so it is never a reason to refuse.
  const best = yield* provedBarycenter(run, interpretations, { ...interpretation, refusal: undefined }, { weights })
  return { plans, inputsOwn: selves.slice(0, -1), candidateOwn: selves.at(-1), best }
}
