import type { Mode } from '../../executors/executor.js'
import { checkDebiasable } from '../../geometry/debiasable.js'
import { checkPaid, within } from '../../geometry/forbidden.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { checkFlag, type Vector } from '../../measures/checks.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { sameSupport } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'
import { worstOf } from '../run/accuracy.js'
import { drive, type Outcome } from '../run/driver.js'
import { sinkhornNumbers } from '../run/footprint.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import { potentialsBetween, selfPotential } from '../transport/proved.js'
import { atMasses, gradientOf } from './at-masses.js'
import { checkPair, scalingOf, type PairOptions, type RhoOption } from './pair.js'

export interface DivergenceOptions<M extends Mode = Mode> extends PairOptions<M>, RhoOption, ProofOption {}

export interface Divergence extends Provable {
  /** Never clamped, so it may lie below 0 by up to `errorBound`. */
  readonly value: number
  /** `value` is within this of the true one. */
  readonly errorBound: number
  /** Of `value` in the masses of α and of β, without `rho` up to a constant: f − h_α and g − h_β. */
  readonly gradients: readonly [Vector, Vector]
  /** The worst of the three problems'. */
  readonly marginalError: number
  /** The one that was in force. */
  readonly tolerance: number
  /** Of all three problems. */
  readonly iterations: number
}

/** Then h_α is a good guess at f, where a cold start is at its slowest. */
export const areClose = (alpha: Measure, beta: Measure) =>
  sameSupport(alpha.support, beta.support) &&
  sumOver(alpha.masses.length, (i) => Math.abs(alpha.masses[i] - beta.masses[i])) < 1e-3

export type Bounded = Pick<Divergence, 'value' | 'errorBound'>

/** S_ε from OT(α, β), OT(α, α) and OT(β, β). */
export const debiased = (across: Bounded, first: Bounded, second: Bounded): Bounded => ({
  value: across.value - (first.value + second.value) / 2,
  errorBound: across.errorBound + (first.errorBound + second.errorBound) / 2,
})

/**
 * S_ε(α, β) = OT(α, β) − ½ OT(α, α) − ½ OT(β, β), which is the same for every reference (Feydy et al. 2019). With `rho`
 * it has a further (ε/2)(m_α − m_β)², for the measures' total masses (Séjourné et al. 2019).
 */
export const sinkhornDivergence = <M extends Mode = 'sync', O = DivergenceOptions>(
  alpha: Measure,
  beta: Measure,
  options: DivergenceOptions<M> & Inferred<O>,
): Outcome<M, WithProof<Divergence, O>> =>
  drive<M, Divergence>(options, () => {
    const { geometry, cost, forbidden, refusal, rho, tolerances, goal } = checkPair(
      alpha,
      beta,
      options,
      ['rho', 'proof'],
      true,
    )
    const { epsilon } = geometry
    const isProved = checkFlag('proof', options.proof)
    checkDebiasable(geometry, 'the plain transport value takes any cost')
    const [ofAlpha, ofBeta] = [alpha, beta].map(({ support, masses }) => ({
      geometry: within(forbidden, geometryOf(support, support, cost, epsilon)),
      alpha: masses,
      rho,
      tolerance: goal,
    }))
    const statement = {
      task: 'divergence',
      epsilon,
      rho,
      measures: [alpha, beta],
      support: beta.support,
      cost: options.cost,
    } as const
    return {
      ...tolerances,
      numbers: Math.max(...[geometry, ofAlpha.geometry, ofBeta.geometry].map(sinkhornNumbers)),
      *solve(run) {
        const [first, second] = [yield* selfPotential(run, ofAlpha), yield* selfPotential(run, ofBeta)]
        const start = areClose(alpha, beta) ? first.f : undefined
        const across = yield* potentialsBetween(run, {
          geometry,
          alpha: alpha.masses,
          beta: beta.masses,
          rho,
          tolerance: goal,
          start,
        })
        const marginals = worstOf([across.marginals, first.marginals, second.marginals])
        const strengths = { epsilon, rho }
        const terms = [
          atMasses(across, [alpha, beta], strengths),
          atMasses(first, [alpha, alpha], strengths),
          atMasses(second, [beta, beta], strengths),
        ] as const
        const { value, errorBound } = debiased(...terms)
        function gradientOn(side: number, potential: Vector, own: Vector) {
          const ofSelf = gradientOf(own, terms[1 + side].offsets[0], strengths)
          return gradientOf(potential, terms[0].offsets[side], strengths).map((x, i) => x - ofSelf[i])
        }
        const logA = () => [
          scalingOf(alpha.masses, across.f, epsilon),
          scalingOf(alpha.masses, first.f, epsilon),
          scalingOf(beta.masses, second.f, epsilon),
        ]
        const result: Divergence = {
          value,
          errorBound,
          gradients: [gradientOn(0, across.f, first.f), gradientOn(1, across.g, second.f)],
          marginalError: marginals.reached,
          tolerance: run.toleranceFor(marginals),
          iterations: run.iterations,
          ...provable(statement, value, isProved ? { logA: logA() } : undefined, {
            forbiddenFrom: forbidden?.from,
            massChange: across.massChange,
          }),
        }
        checkPaid(refusal, marginals.reached)
        return { result, ...marginals }
      },
    }
  }) as Outcome<M, WithProof<Divergence, O>>
