import { kernel, ones, type Field, type Fields } from '../../fields/algebra.js'
import { isGiven } from '../../geometry/geometry.js'
import { costBounds } from '../../geometry/range.js'
import { occupiedPart } from '../../measures/occupied.js'
import type { Candidate, Context } from '../objectives/context.js'
import type { Objective } from '../objectives/objective.js'
import { objectiveOf } from '../objectives/objectives.js'
import type { Run, Steps } from '../run/run.js'
import { assess } from '../transport/assess.js'
import { planBetween, type Iteration, type Plan } from '../transport/plan.js'
import { towardsBarycenter } from '../transport/sinkhorn.js'
import type { RuleForD, Start } from './algorithm-1.js'
import { debiasingKernel } from './debiasing-kernel.js'
import type { Problem } from './problem.js'

/** A problem as fields and kernels. */
export interface Setting extends Problem, Context {
  readonly objective: Objective
  readonly nextD: RuleForD
}

/** From this range of a cost matrix over ε on, charging the marginal residual at that range would distort the solve. */
const WIDEST_CHARGED_RANGE = 1e5

const isTooWideToCharge = ({ geometry, range, rho }: Plan) =>
  isGiven(geometry) && !rho && (geometry.forbidden !== undefined || range > WIDEST_CHARGED_RANGE * geometry.epsilon)

/** Whether the gap comes from feasible plans alone, which are built after the solve. The solver's own bound only steers it. */
export const isBoundedAfterwards = ({ plans }: Setting): boolean => plans[0].isBoundedAfterwards

export function settingOf(run: Run, problem: Problem, mayBeRefined = false): Setting {
  const [{ geometry }, objective] = [problem, objectiveOf(problem)]
  const K = kernel(geometry)
  const debiasing = debiasingKernel(K, geometry, objective.isDebiased)
  const plans = problem.inputs.map(({ geometry, masses, weight }) =>
    planBetween(run, geometry, occupiedPart(masses), undefined, weight, problem.unbalance?.rho),
  )
  const isTooWide = plans.some(isTooWideToCharge)
  return {
    ...problem,
    plans: isTooWide ? plans.map((plan) => ({ ...plan, isBoundedAfterwards: true })) : plans,
    cells: K.columns,
    K,
    objective,
    debiasing,
    nextD: objective.nextD(debiasing),
    costBounds: costBounds(geometry),
    // The refinement starts from the best lower bound so far.
    keepsWitness: run.terms.keepsWitness || mayBeRefined || isTooWide,
    mayBeRefined: mayBeRefined || isTooWide,
  }
}

export const withWeights = (setting: Setting, weights: ArrayLike<number>): Setting => ({
  ...setting,
  plans: setting.plans.map((plan, k) => ({ ...plan, weight: weights[k] })),
})

export const startAtOnes = ({ plans, cells }: Setting): Start => ({
  b: plans.map(() => ones(cells)),
  d: ones(cells),
})

/** Sinkhorn's algorithm on the plans while d is held: their columns are Algorithm 1's α, scaled to mass 1. */
export function atFixedD(setting: Setting, d: Field): Iteration {
  const marginalExponent = 1 / (1 + setting.damping)
  function on(plans: readonly Plan[]): Iteration {
    // At a small ε, d ⊙ K d = α makes d nearly K_jj^−½. That factor of d goes with the plans' ε.
    const cooling = setting.geometry.epsilon / plans[0].geometry.epsilon
    const held = cooling === 1 ? d : setting.debiasing.timesDiagonal(d, (1 - cooling) / 2)
    return { ...towardsBarycenter(plans, held, marginalExponent), on }
  }
  return on(setting.plans)
}

export function* candidateAt(
  run: Run,
  setting: Setting,
  { a, d }: Pick<Candidate, 'a' | 'd'>,
  pushed?: Fields,
): Steps<Candidate> {
  const plans = atFixedD(setting, d)
  return { d, ...(yield* assess(run, plans, plans.sweep(a, pushed))) }
}
