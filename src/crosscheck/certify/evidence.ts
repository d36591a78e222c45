// What our solvers find out about a candidate. To the checker all of it is only a witness.
import { geometryOf } from '../../geometry/geometry-of.js'
import { costRange } from '../../geometry/range.js'
import type { Vector } from '../../measures/checks.js'
import type { Witness } from '../../proof/format.js'
import type { Certificate } from '../../solvers/barycenter/certificate.js'
import { withinReach, type Reading } from '../../solvers/barycenter/readings.js'
import { settingOf } from '../../solvers/barycenter/setting.js'
import { solveBarycenter } from '../../solvers/barycenter/solve.js'
import { witnessOf } from '../../solvers/barycenter/witness.js'
import { downloadMasses, inTurn } from '../../solvers/run/loop.js'
import type { Run, Steps } from '../../solvers/run/run.js'
import type { Potentials } from '../../solvers/transport/potentials.js'
import { potentialsBetween, selfPotential } from '../../solvers/transport/solve.js'

export interface Evidence {
  /** From each input of positive weight to the candidate. */
  readonly plans: readonly Potentials[]
  /** For `debiased`: from each of those to itself, and from the candidate to itself. */
  readonly inputsOwn: readonly Potentials[]
  readonly candidateOwn?: Potentials
  /** Our own barycenter. It has a witness if the run keeps them. */
  readonly best: { readonly masses: Vector; readonly certificate: Certificate; readonly witness?: Witness }
}

/** The transport values are good to this share of the run's tolerance. */
const VALUE_SHARE = 0.1

export function* gatherEvidence(run: Run, reading: Reading, candidate: Vector): Steps<Evidence> {
  const { problem } = reading
  const stakes = problem.inputs.reduce(
    (total, { weight, geometry }) => total + (weight * costRange(geometry)) / geometry.epsilon,
    0,
  )
  const tolerance = Math.min(1e-9, (VALUE_SHARE * run.tolerance) / Math.max(stakes, 1))
  const isDebiased = problem.method === 'debiased'
  const inputsOwn = yield* inTurn(isDebiased ? problem.inputs : [], ({ masses, geometry: { rows, epsilon } }) =>
    selfPotential(run, { geometry: geometryOf(rows, rows, problem.cost, epsilon), alpha: masses, tolerance }),
  )
  const plans = yield* inTurn(problem.inputs, ({ masses, geometry }) =>
    potentialsBetween(run, { geometry, alpha: masses, beta: candidate, tolerance }),
  )
  const candidateOwn = isDebiased
    ? yield* selfPotential(run, { geometry: problem.geometry, alpha: candidate, tolerance })
    : undefined

  const setting = settingOf(run, problem)
  const solution = yield* solveBarycenter(run, setting)
  const masses = withinReach(reading, yield* downloadMasses(run, solution.alpha))
  const witness = setting.keepsWitness ? yield* witnessOf(run, setting, solution) : undefined
  return { plans, inputsOwn, candidateOwn, best: { masses, certificate: solution.certificate, witness } }
}
