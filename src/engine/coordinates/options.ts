import type { Mode } from '../../executors/executor.js'
import { checkChoice, checkCount } from '../../measures/checks.js'
import { cannotCombine } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { checkProblem, type Problem, type ProblemOptions } from '../barycenter/problem.js'
import { EXECUTION_KEYS } from '../run/driver.js'

export const UNROLLED_METHODS = ['debiased', 'ibp'] as const

/** What defines the barycenter after a fixed number of sweeps, beside its inputs and their weights. */
export interface UnrolledOptions<M extends Mode = Mode> extends Omit<
  ProblemOptions<M>,
  'method' | 'damping' | 'weights'
> {
  /** Default `debiased`. */
  readonly method?: (typeof UNROLLED_METHODS)[number]
  /** How many sweeps of Algorithm 1 stand for the barycenter. Time and memory grow in proportion. Default 100. */
  readonly sweeps?: number
}

export const UNROLLED_KEYS = ['epsilon', 'method', 'cost', 'sweeps', ...EXECUTION_KEYS] as const

/** The problem has every input, at equal weights: one of weight 0 still has a derivative. */
export function checkUnrolled(
  measures: readonly Measure[],
  support: Support | undefined,
  { epsilon, cost, method = 'debiased', sweeps = 100 }: UnrolledOptions,
): { problem: Problem; sweeps: number } {
  if (['product', 'sharp', 'exact'].includes(method))
    cannotCombine(`method '${method}'`, 'derivatives in the weights', "Use method 'debiased' or 'ibp'")
  checkChoice('method', method, UNROLLED_METHODS)
  return { problem: checkProblem(measures, support, { epsilon, cost, method }), sweeps: checkCount('sweeps', sweeps) }
}
