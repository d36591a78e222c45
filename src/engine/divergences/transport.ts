import type { Mode } from '../../executors/executor.js'
import { checkSymmetric } from '../../geometry/debiasable.js'
import { checkPaid } from '../../geometry/forbidden.js'
import { withGivenCosts } from '../../geometry/geometry.js'
import { checkChoice, checkFlag, checkNumbers, isRecord, show, type Vector } from '../../measures/checks.js'
import { entropyWithin, logDensity, type FixedReference } from '../../measures/entropy.js'
import { cannotCombine, invalid } from '../../measures/errors.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { sum } from '../../measures/vectors.js'
import { drive, type Job, type Outcome } from '../run/driver.js'
import { sinkhornNumbers } from '../run/footprint.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import type { Run, Steps } from '../run/run.js'
import type { Potentials } from '../transport/potentials.js'
import { potentialsBetween, selfPotential } from '../transport/proved.js'
import { atMasses, gradientOf } from './at-masses.js'
import { checkPair, scalingOf, type Pair, type PairOptions, type RhoOption } from './pair.js'
import { checkPlanSize, planOf } from './plan.js'

export const REFERENCES = ['product', 'uniform', 'lebesgue'] as const

/** What the plan's entropy is measured against: α ⊗ β, the uniform probability, or cell volumes. */
export type Reference = 'product' | FixedReference

export interface SelfTransportOptions<M extends Mode = Mode> extends PairOptions<M>, RhoOption, ProofOption {
  /** Default `product`. */
  readonly reference?: Reference
  /** Whether to build the plan, with one entry for each pair of cells. */
  readonly plan?: boolean
}

export interface TransportOptions<M extends Mode = Mode> extends SelfTransportOptions<M> {
  /** An earlier result whose α had as many cells. */
  readonly warmStart?: Pick<Transport, 'potentials'>
}

export interface Transport extends Provable {
  /** ⟨C, π⟩ + ε KL(π | reference), and with `rho` the penalties on both marginals. */
  readonly value: number
  /** `value` is within this of the true one. */
  readonly errorBound: number
  /** ⟨C, π⟩ alone. */
  readonly transportCost: number
  /** With `rho`: the mass of π. */
  readonly transportedMass?: number
  /** f and g for the product reference, finite on empty cells too. Without `rho`, ⟨α, f⟩ = ⟨β, g⟩. */
  readonly potentials: readonly [Vector, Vector]
  /** Of `value` in the masses of α and of β, without `rho` up to a constant. −∞ on an empty cell, unless the reference is `product`. */
  readonly gradients: readonly [Vector, Vector]
  readonly marginalError: number
  /** The one that was in force. */
  readonly tolerance: number
  readonly iterations: number
  /** With `plan: true`: a row for each cell of α. */
  readonly plan?: readonly Vector[]
  /** What was solved, for `potentialsAt`. A cost matrix has no power. */
  readonly problem: {
    readonly measures: readonly [Measure, Measure]
    readonly epsilon: number
    readonly power?: number
    readonly rho?: number
  }
}

/** By the change of reference, OT^m = OT^⊗ + ε KL(α | m) + ε KL(β | m). */
function transportJob(
  measures: readonly [Measure, Measure],
  { geometry, cost, forbidden, refusal, rho, tolerances }: Pair,
  options: SelfTransportOptions,
  solve: (run: Run) => Steps<Potentials>,
): Job<Transport> {
  const { epsilon } = geometry
  const [alpha, beta] = measures.map(({ support, masses }) => ({ support, masses: Float64Array.from(masses) }))
  const reference = checkChoice('reference', options.reference ?? 'product', REFERENCES)
  if (rho && reference !== 'product') cannotCombine('rho', `reference '${reference}'`, "Use reference 'product'")
  const [overAlpha, overBeta] = [alpha, beta].map((side) =>
    reference === 'product' ? new Float64Array(side.masses.length) : logDensity(side, reference),
  )
  if (checkFlag('plan', options.plan)) checkPlanSize(geometry)
  const isProved = checkFlag('proof', options.proof)
  const statement = {
    task: 'ot',
    reference,
    epsilon,
    rho,
    measures,
    support: beta.support,
    cost: options.cost,
  } as const
  return {
    ...tolerances,
    numbers: sinkhornNumbers(geometry),
    *solve(run) {
      const solution = yield* solve(run)
      const { f, g, transportCost, marginals } = solution
      const { mass, offsets, ...term } = atMasses(solution, [alpha, beta], { epsilon, rho })
      const totals = [alpha, beta].map(({ masses }) => sum(masses))
      const entropies = reference === 'product' ? [] : [alpha, beta].map((side) => entropyWithin(side, reference))
      const ofMasses = rho ? epsilon * totals[0] * totals[1] : 0
      const value = term.value + ofMasses + epsilon * sum(entropies.map((entropy) => entropy.value))
      const entropyError = sum(entropies.map((entropy) => entropy.errorBound))
      const witness = isProved ? { logA: [scalingOf(alpha.masses, f, epsilon)] } : undefined
      const gradientOn = (side: number, potential: Vector, over: Vector) =>
        gradientOf(potential, offsets[side], { epsilon, rho }).map(
          (x, i) => x + epsilon * (rho ? totals[1 - side] : over[i]),
        )
      const result: Transport = {
        value,
        errorBound: term.errorBound + epsilon * entropyError + Number.EPSILON * (Math.abs(value) + 4 * ofMasses),
        transportCost: mass * transportCost,
        ...(rho && { transportedMass: mass }),
        potentials: rho ? [f.map((x) => x + offsets[0]), g.map((y) => y + offsets[1])] : [f, g],
        gradients: [gradientOn(0, f, overAlpha), gradientOn(1, g, overBeta)],
        marginalError: marginals.reached,
        tolerance: run.toleranceFor(marginals),
        iterations: run.iterations,
        ...(options.plan && {
          plan: solution.plan?.() ?? planOf(withGivenCosts(geometry), alpha.masses, beta.masses, solution, mass),
        }),
        problem: { measures: [alpha, beta], epsilon, ...('power' in cost && cost), ...(rho && { rho }) },
        ...provable(statement, value, witness, { forbiddenFrom: forbidden?.from, massChange: solution.massChange }),
      }
      checkPaid(refusal, marginals.reached)
      return { result, ...marginals }
    },
  }
}

function checkStart(warmStart: unknown, cells: number): Vector | undefined {
  if (warmStart === undefined) return undefined
  const potentials: unknown = isRecord(warmStart) && warmStart.potentials
  if (!Array.isArray(potentials)) invalid(`warmStart must be an earlier result of transport, but is ${show(warmStart)}`)
  const f = Float64Array.from(checkNumbers('warmStart.potentials[0]', potentials[0]))
  return f.length === cells ? f : invalid(`warmStart has ${f.length} cells for alpha, but alpha has ${cells}`)
}

/**
 * Entropic optimal transport: the least ⟨C, π⟩ + ε KL(π | reference) over plans π from α to β (Cuturi 2013). With `rho`,
 * the least of that plus ρ KL(π1 | α) + ρ KL(πᵀ1 | β) over every π ≥ 0 (Séjourné, Feydy, Vialard, Trouvé and Peyré 2019).
 */
export const transport = <M extends Mode = 'sync', O = TransportOptions>(
  alpha: Measure,
  beta: Measure,
  options: TransportOptions<M> & Inferred<O>,
): Outcome<M, WithProof<Transport, O>> =>
  drive<M, Transport>(options, () => {
    const pair = checkPair('transport', alpha, beta, options, ['reference', 'rho', 'plan', 'proof', 'warmStart'])
    const start = checkStart(options.warmStart, alpha.masses.length)
    const problem = {
      ...pair,
      tolerance: pair.goal,
      alpha: alpha.masses,
      beta: beta.masses,
      start,
      withTransportCost: true,
    }
    return transportJob([alpha, beta], pair, options, (run) => potentialsBetween(run, problem))
  }) as Outcome<M, WithProof<Transport, O>>

/** `transport` from α to itself, by the much faster symmetric iteration. Both potentials are the paper's h_α. */
export const selfTransport = <M extends Mode = 'sync', O = SelfTransportOptions>(
  alpha: Measure,
  options: SelfTransportOptions<M> & Inferred<O>,
): Outcome<M, WithProof<Transport, O>> =>
  drive<M, Transport>(options, () => {
    const pair = checkPair('selfTransport', alpha, alpha, options, ['reference', 'rho', 'plan', 'proof'])
    checkSymmetric(pair.geometry, 'selfTransport', 'use transport(alpha, alpha)')
    return transportJob([alpha, alpha], pair, options, (run) =>
      selfPotential(run, { ...pair, tolerance: pair.goal, alpha: alpha.masses, withTransportCost: true }),
    )
  }) as Outcome<M, WithProof<Transport, O>>
