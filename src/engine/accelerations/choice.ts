// Which accelerations a solve may use. No bound depends on this choice, so it only affects the running time.
import type { Arithmetic } from '../../fields/evaluator.js'

export interface Conditions {
  /** Whether the plans have a marginal penalty ρ. */
  readonly isUnbalanced: boolean
  /** Whether reading a number from the executor takes as long as several iterations, as it does on a GPU. */
  readonly readsAreSlow: boolean
}

/** Each acceleration that is allowed here still tests whether the problem is large enough for it to save time. */
export const chooseAccelerations = ({ isUnbalanced, readsAreSlow }: Conditions) => ({
  // For the plans, while d is fixed. All but the first two and the last read numbers in every iteration.
  epsilonScaling: true,
  restartAtLargerEpsilon: true,
  lbfgs: !readsAreSlow,
  newton: !readsAreSlow,
  lineStep: !readsAreSlow,
  twoGridCycles: !readsAreSlow && !isUnbalanced,
  planMomentum: readsAreSlow,

  // For a barycenter. The last three assume that each plan's marginals are given.
  identicalInputs: true,
  warmUp: true,
  momentum: true,
  extraStepsOfD: true,
  alternation: true,
  coarseStart: !isUnbalanced,
  window: !isUnbalanced,
  planRounding: !isUnbalanced,
})

export type Accelerations = Readonly<ReturnType<typeof chooseAccelerations>>
export type AccelerationName = keyof Accelerations

/** The key under which the project's tests and benchmarks pass an `Override` among a solver's options. It is not public. */
export const OVERRIDE = Symbol('override')

export interface Override {
  readonly without?: readonly AccelerationName[]
  /** Receives each acceleration that runs. */
  readonly ran?: Set<AccelerationName>
}

/** The choice for these plans, without what the run's override leaves out. */
export function accelerationsFor(
  run: { readonly arithmetic: Arithmetic; readonly override?: Override },
  { plans }: { readonly plans: readonly { readonly rho?: number }[] },
): Accelerations {
  const chosen = chooseAccelerations({
    isUnbalanced: Boolean(plans[0].rho),
    readsAreSlow: run.arithmetic.sweepsPerRead > 1,
  })
  for (const name of run.override?.without ?? []) chosen[name] = false
  return chosen
}
