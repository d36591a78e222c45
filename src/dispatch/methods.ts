// The command and the request format choose a solver by the name of a method.
import { exactTransport, type ExactTransport } from '../engine/divergences/exact-transport.js'
import type { PairOptions, RhoOption } from '../engine/divergences/pair.js'
import { sharpTransport, type SharpTransport } from '../engine/divergences/sharp-transport.js'
import { sinkhornDivergence, type Divergence } from '../engine/divergences/sinkhorn-divergence.js'
import type { Mode } from '../executors/executor.js'
import { invalid, refuse } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { barycenter, type Barycenter, type BarycenterOptions } from '../engine/barycenter/barycenter.js'
import { checkUndamped, METHODS } from '../engine/barycenter/problem.js'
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

function checkNoEpsilon(epsilon: number | undefined): void {
  if (epsilon !== undefined) invalid(`method exact has no regularisation, but epsilon is ${epsilon}; leave it out`)
}

function checkNoRho(method: string | undefined, rho: number | undefined): void {
  if (rho !== undefined && (method === 'exact' || method === 'sharp'))
    refuse('Unsupported', `method ${method} has no rho; use method debiased`)
}

function checkNoProof(proof: boolean | undefined): void {
  if (proof) refuse('Unsupported', 'method sharp has no bound on its error, and so no proof; use another method')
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
  checkNoRho(method, rho)
  if (method === 'exact' || method === 'sharp') {
    checkUndamped(method, damping)
    if (algorithm === 'paper') invalid(`the paper's algorithm is for methods ${METHODS.join(', ')}, not for ${method}`)
  }
  if (method === 'exact') {
    checkNoEpsilon(epsilon)
    return exactBarycenter(measures, { ...options, proof })
  }
  const entropic = { ...options, epsilon: neededEpsilon(epsilon) }
  if (method !== 'sharp') return barycenter(measures, { ...entropic, method, damping, algorithm, rho, proof })
  checkNoProof(proof)
  return sharpBarycenter(measures, entropic)
}

export function divergenceBy(
  alpha: Measure,
  beta: Measure,
  { method, epsilon, rho, proof, ...options }: Named<PairOptions, DivergenceMethod>,
): Outcome<Mode, Divergence | SharpTransport | ExactTransport> {
  checkNoRho(method, rho)
  if (method === 'exact') {
    checkNoEpsilon(epsilon)
    return exactTransport(alpha, beta, { ...options, proof })
  }
  const entropic = { ...options, epsilon: neededEpsilon(epsilon) }
  if (method !== 'sharp') return sinkhornDivergence(alpha, beta, { ...entropic, rho, proof })
  checkNoProof(proof)
  return sharpTransport(alpha, beta, entropic)
}
