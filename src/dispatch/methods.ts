// The command and the request format choose a solver by the name of a method.
import { exactTransport, type ExactTransport } from '../engine/divergences/exact-transport.js'
import type { PairOptions, RhoOption } from '../engine/divergences/pair.js'
import { sharpTransport, type SharpTransport } from '../engine/divergences/sharp-transport.js'
import { sinkhornDivergence, type Divergence } from '../engine/divergences/sinkhorn-divergence.js'
import type { Mode } from '../executors/executor.js'
import { checkDamping } from '../measures/checks.js'
import { cannotCombine, invalid } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { barycenter, type Barycenter, type BarycenterOptions } from '../engine/barycenter/barycenter.js'
import { METHODS } from '../engine/barycenter/options.js'
import type { Outcome } from '../engine/run/driver.js'
import { exactBarycenter, type ExactBarycenter } from '../engine/exact/exact-barycenter.js'
import type { ProofOption } from '../engine/run/proofs.js'
import { sharpBarycenter, type SharpBarycenter, type SharpOptions } from '../engine/sharp/sharp-barycenter.js'

export const BARYCENTER_METHODS = [...METHODS, 'sharp', 'exact'] as const
export const DIVERGENCE_METHODS = ['debiased', 'sharp', 'exact'] as const

export type BarycenterMethod = (typeof BARYCENTER_METHODS)[number]
export type DivergenceMethod = (typeof DIVERGENCE_METHODS)[number]

type Named<Options, Method> = Omit<Options, 'epsilon'> &
  ProofOption &
  RhoOption & { readonly epsilon?: number; readonly method?: Method }

export const neededEpsilon = (epsilon: number | undefined): number => epsilon ?? invalid('epsilon is missing')

/** Refuses the options that the sharp or the exact solver does not take. */
function checkSharpOrExact(
  method: 'sharp' | 'exact',
  { epsilon, rho, damping, algorithm, proof }: Partial<BarycenterOptions>,
): void {
  const named = `method '${method}'`
  if (rho !== undefined) cannotCombine('rho', named, "Use method 'debiased'")
  if (checkDamping(damping) > 0) cannotCombine('damping', named, "Use method 'debiased' or 'product'")
  if (algorithm === 'paper') cannotCombine("algorithm 'paper'", named, "Use method 'debiased', 'ibp' or 'product'")
  if (method === 'exact' && epsilon !== undefined) cannotCombine('epsilon', named, 'Use a regularised method')
  if (method === 'sharp' && proof) cannotCombine('proof', named, 'Use a method that bounds its error')
}

export function barycenterBy(
  measures: readonly Measure[],
  {
    method,
    epsilon,
    damping,
    algorithm,
    rho,
    proof,
    ...options
  }: Named<SharpOptions & Pick<BarycenterOptions, 'damping' | 'algorithm'>, BarycenterMethod>,
): Outcome<Mode, Barycenter | SharpBarycenter | ExactBarycenter> {
  if (method === 'exact' || method === 'sharp') checkSharpOrExact(method, { epsilon, rho, damping, algorithm, proof })
  if (method === 'exact') return exactBarycenter(measures, { ...options, proof })
  const entropic = { ...options, epsilon: neededEpsilon(epsilon) }
  if (method === 'sharp') return sharpBarycenter(measures, entropic)
  return barycenter(measures, { ...entropic, method, damping, algorithm, rho, proof })
}

export function divergenceBy(
  alpha: Measure,
  beta: Measure,
  { method, epsilon, rho, proof, ...options }: Named<PairOptions, DivergenceMethod>,
): Outcome<Mode, Divergence | SharpTransport | ExactTransport> {
  if (method === 'exact' || method === 'sharp') checkSharpOrExact(method, { epsilon, rho, proof })
  if (method === 'exact') return exactTransport(alpha, beta, { ...options, proof })
  const entropic = { ...options, epsilon: neededEpsilon(epsilon) }
  if (method === 'sharp') return sharpTransport(alpha, beta, entropic)
  return sinkhornDivergence(alpha, beta, { ...entropic, rho, proof })
}
