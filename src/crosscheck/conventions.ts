// Other libraries' ε and values in this package's terms: the cost ‖x − y‖², and the kernel exp(−C/ε).
import type { Either } from 'fp-ts/lib/Either.js'
import { checkChoice, checkKeys, checkList, checkPositive, show, type Numbers } from '../measures/checks.js'
import { attempt, invalid, refuse, type Refusal } from '../measures/errors.js'
import { checkMeasures, type Measure } from '../measures/measure.js'
import { sumOver } from '../measures/vectors.js'

/** POT and GeomLoss each have a newer interface with other conventions, which goes by its name in Python. */
const LIBRARIES = ['POT', 'ot.solve', 'OTT-JAX', 'GeomLoss', 'geomloss.ot', 'OptimalTransport.jl'] as const

export type Library = (typeof LIBRARIES)[number]

/** GeomLoss's `SamplesLoss` solves for the cost ½‖x − y‖² at its own ε = blur², which halves every value. */
const halvesTheCost = (library: Library) => checkChoice('library', library, LIBRARIES) === 'GeomLoss'

function rescaled(library: Library, value: number): number {
  if (!Number.isFinite(value)) invalid(`value must be a finite number, but is ${show(value)}`)
  return halvesTheCost(library) ? 2 * value : value
}

/** Σ α log α */
export const negativeEntropy = (masses: Numbers): number =>
  sumOver(masses.length, (i) => (masses[i] > 0 ? masses[i] * Math.log(masses[i]) : 0))

/** What to pass for our ε: `blur` to GeomLoss's `SamplesLoss`, and elsewhere `reg`, `epsilon` or `ε`. */
export const epsilonTo = (library: Library, epsilon: number): Either<Refusal, number> =>
  attempt(() => {
    checkPositive('epsilon', epsilon)
    return halvesTheCost(library) ? Math.sqrt(epsilon / 2) : epsilon
  })

/** The reverse of `epsilonTo`. */
export const epsilonFrom = (library: Library, parameter: number): Either<Refusal, number> =>
  attempt(() => {
    checkPositive('parameter', parameter)
    return halvesTheCost(library) ? 2 * parameter ** 2 : parameter
  })

/**
 * OT^⊗ from the library's regularised value: ⟨M, π⟩ + reg Σ π log π at POT's plan, OTT-JAX's `reg_ot_cost`, GeomLoss's
 * `SamplesLoss(debias=False)`, OptimalTransport.jl's `sinkhorn2(…; regularization=true)`, or the `value` of a result of
 * `ot.solve` or `geomloss.ot`. `epsilon` is ours.
 */
export const valueFrom = (
  library: Library,
  value: number,
  problem: { readonly measures: readonly [Measure, Measure]; readonly epsilon: number },
): Either<Refusal, number> =>
  attempt(() => {
    checkKeys('problem', problem, ['measures', 'epsilon'])
    const { length } = checkList('measures', problem.measures)
    if (length !== 2) invalid(`measures must hold two measures, but has ${length}`)
    const [alpha, beta] = checkMeasures(problem.measures).map(({ masses }) => negativeEntropy(masses))
    const shift = checkPositive('epsilon', problem.epsilon) * (alpha + beta)
    return rescaled(library, value) - (library === 'POT' || library === 'OptimalTransport.jl' ? shift : 0)
  })

/** S_ε from the library's Sinkhorn divergence; for OptimalTransport.jl, the one with `regularization=true`. */
export const divergenceFrom = (library: Library, value: number): Either<Refusal, number> =>
  attempt(() => {
    if (library !== 'POT') return rescaled(library, value)
    return refuse(
      'Unsupported',
      "POT's empirical_sinkhorn_divergence debiases ⟨C, π⟩ alone, which does not determine S_ε; combine three results of valueFrom",
    )
  })
