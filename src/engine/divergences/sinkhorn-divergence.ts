import type { Mode } from '../../executors/executor.js'
import { checkDebiasable } from '../../geometry/debiasable.js'
import { checkPaid, within } from '../../geometry/forbidden.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { checkFlag, type Vector } from '../../measures/checks.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { worstOf } from '../run/accuracy.js'
import { drive, type Outcome } from '../run/driver.js'
import { sinkhornNumbers } from '../run/footprint.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import { atMasses, gradientOf } from './at-masses.js'
import { solveTerms, type Bounded } from './debiasing.js'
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
    const pair = checkPair('sinkhornDivergence', alpha, beta, options, ['rho', 'proof'], true)
    const { geometry, cost, forbidden, refusal, rho, tolerances, goal } = pair
    const { epsilon } = geometry
    const isProved = checkFlag('proof', options.proof)
    checkDebiasable(geometry, 'the plain transport value takes any cost')
    const selves = [alpha, beta].map(({ support }) => within(forbidden, geometryOf(support, support, cost, epsilon)))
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
      numbers: Math.max(...[geometry, ...selves].map(sinkhornNumbers)),
      *solve(run) {
        const solved = yield* solveTerms(run, [alpha, beta], { across: [geometry], selves }, { rho, tolerance: goal })
        const [across, first, second] = [...solved.across, ...solved.selves]
        const marginals = worstOf([across.marginals, first.marginals, second.marginals])
        const regularisation = { epsilon, rho }
        const terms = [
          atMasses(across, [alpha, beta], regularisation),
          atMasses(first, [alpha, alpha], regularisation),
          atMasses(second, [beta, beta], regularisation),
        ] as const
        const { value, errorBound } = debiased(...terms)
        function gradientOn(side: number, potential: Vector, own: Vector) {
          const ofSelf = gradientOf(own, terms[1 + side].offsets[0], regularisation)
          return gradientOf(potential, terms[0].offsets[side], regularisation).map((x, i) => x - ofSelf[i])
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
