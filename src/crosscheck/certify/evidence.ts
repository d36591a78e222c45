// What our solvers find out about a candidate. To the checker all of it is only a witness.
import { geometryOf } from '../../geometry/geometry-of.js'
import { costRange } from '../../geometry/range.js'
import type { Vector } from '../../measures/checks.js'
import type { Witness } from '../../proof/format.js'
import type { Certificate } from '../../solvers/barycenter/certificate.js'
import { withinReach, type Reading } from '../../solvers/barycenter/readings.js'
import { solveAccelerated, withExactMarginals } from '../../solvers/barycenter/solve.js'
import { Sweep } from '../../solvers/barycenter/sweep.js'
import { witnessOf } from '../../solvers/barycenter/witness.js'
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
  const { problem, walls } = reading
  const stakes = problem.inputs.reduce(
    (total, { weight, geometry }) => total + (weight * costRange(geometry)) / geometry.epsilon,
    0,
  )
  const tolerance = Math.min(1e-9, (VALUE_SHARE * run.tolerance) / Math.max(stakes, 1))
  const isDebiased = problem.method === 'debiased'
  const [plans, inputsOwn]: Potentials[][] = [[], []]
  for (const { masses, geometry } of isDebiased ? problem.inputs : []) {
    const own = geometryOf(geometry.rows, geometry.rows, problem.cost, geometry.epsilon)
    inputsOwn.push(yield* selfPotential(run, { geometry: own, alpha: masses, tolerance }))
  }
  for (const { masses, geometry } of problem.inputs)
    plans.push(yield* potentialsBetween(run, { geometry, alpha: masses, beta: candidate, tolerance }))
  const candidateOwn = isDebiased
    ? yield* selfPotential(run, { geometry: problem.geometry, alpha: candidate, tolerance })
    : undefined

  const sweep = new Sweep(run.workspace, problem)
  const solved = yield* solveAccelerated(run, sweep, false)
  const certificate = walls && !run.stopped ? yield* withExactMarginals(run, sweep, solved) : solved
  const masses = withinReach(reading, (yield* run.download(sweep.target)).map(Math.exp))
  const witness = run.terms.keepsWitness ? yield* witnessOf(run, sweep, certificate) : undefined
  return { plans, inputsOwn, candidateOwn, best: { masses, certificate, witness } }
}
