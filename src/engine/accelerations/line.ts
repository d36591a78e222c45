// On a line, a plan's slow modes are those of a chain of conductors: to correct a marginal, mass must flow through each cut
// between two columns. That is Newton's step with the Hessian taken as tridiagonal, and two running sums solve it.
import { apply, fromLogs, lessEach, normalized, over, times, transpose, type Field } from '../../fields/algebra.js'
import { lengthOfLine } from '../../geometry/geometry.js'
import { pick } from '../../measures/occupied.js'
import type { Grid } from '../../measures/support.js'
import { softMean, sumOver } from '../../measures/vectors.js'
import { download, downloadMasses, inTurn } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { meanOf } from '../transport/conditional.js'
import { asBalanced, type Assessed, type Fit } from '../transport/fit.js'
import { thetaOf, weightsOf, type Iteration, type Plan } from '../transport/plan.js'
import type { Acceleration, Move } from './method.js'

/** In units of √ε, and in cells. On less, L-BFGS or the dense Newton step does as well. */
const [SHORTEST_LINE, FEWEST_CELLS] = [50, 100]
/** Most solves take a few steps. */
const PATIENCE = 60

/** With a ρ, a change is felt no further than √ρ. For a barycenter L-BFGS then does as well on ten times the length. */
export const areOnALongLine = ({ plans }: Pick<Iteration, 'plans'>, length = SHORTEST_LINE): boolean =>
  plans.every(({ geometry, K, rho = Infinity }) => {
    const felt = Math.sqrt(rho / geometry.epsilon) / (plans.length > 1 ? 10 : 1)
    return Math.min(lengthOfLine(geometry), felt) > length && K.columns >= FEWEST_CELLS
  })

/** Σ β_j value_j over the columns before each cut, for values of mean 0. It is summed from the lighter side. */
function throughCuts(beta: Float64Array, value: (column: number) => number): Float64Array {
  const sums = new Float64Array(beta.length - 1)
  let cut = 0
  for (let mass = 0, total = 0; cut < sums.length && (mass += beta[cut]) < 0.5; cut++)
    sums[cut] = total += beta[cut] && beta[cut] * value(cut)
  for (let j = sums.length, total = 0; j > cut; j--) sums[j - 1] = total -= beta[j] && beta[j] * value(j)
  return sums
}

/** One plan, cut by cut. */
interface Chain {
  /** The mass that has to cross. */
  readonly flux: Float64Array
  /** The mass that does, for each unit of slope in the potential. */
  readonly conductance: Float64Array
  /** With a ρ: the mass that each column gains or loses by itself, for each unit of the potential. */
  readonly leak?: Float64Array
}

/** A potential less its local mean, as far as the links reach against the leak: a tridiagonal solve, by weighted means. */
function screened(potential: Float64Array, links: Float64Array, leak: Float64Array): Float64Array {
  const [held, means] = [leak.slice(), potential.slice()]
  for (let j = 1; j < means.length; j++) {
    const behind = 1 / (1 / links[j - 1] + 1 / held[j - 1])
    held[j] += behind
    if (behind > 0) means[j] += (behind / held[j]) * (means[j - 1] - means[j])
  }
  for (let j = means.length - 2; j >= 0; j--) means[j] += (means[j + 1] - means[j]) / (1 + held[j] / links[j])
  return potential.map((value, j) => value - means[j])
}

/**
 * The potential on the columns that drives each chain's flux, with no slope much above `reach`. With `weights` the
 * columns are a barycenter, which takes up the flux that leaves the potentials' mean, and so itself, at rest.
 */
function potentialsOf(chains: readonly Chain[], ys: Float64Array, reach: number, weights?: readonly number[]) {
  const potentials = chains.map(() => new Float64Array(ys.length))
  const links = chains.map(({ leak }) => new Float64Array(leak ? ys.length : 0))
  const resistances = new Float64Array(chains.length)
  for (let cut = 0; cut < ys.length - 1; cut++) {
    // Resistances are in units of 1/most, so that none overflows where there is no mass.
    const most = chains.reduce((top, { flux }) => Math.max(top, Math.abs(flux[cut])), 1e-300)
    let [total, pooled] = [0, 0]
    chains.forEach(({ flux, conductance }, k) => {
      resistances[k] = most / (Math.max(conductance[cut], 0) + most / reach)
      total += (weights?.[k] ?? 0) * resistances[k]
      pooled += (weights?.[k] ?? 0) * resistances[k] * flux[cut]
    })
    const shared = total > 0 ? pooled / total : 0
    chains.forEach(({ flux, leak }, k) => {
      if (leak) links[k][cut] = most / resistances[k] / (ys[cut + 1] - ys[cut])
      const slope = resistances[k] * ((shared - flux[cut]) / most)
      potentials[k][cut + 1] = potentials[k][cut] + slope * (ys[cut + 1] - ys[cut])
    })
  }
  const steps = chains.map(({ leak }, k) => (leak ? screened(potentials[k], links[k], leak) : potentials[k]))
  if (!weights || !chains[0].leak) return steps
  const mean = ys.map((_, j) => sumOver(steps.length, (k) => weights[k] * steps[k][j]))
  return steps.map((step) => step.map((value, j) => value - mean[j]))
}

interface Origin extends Assessed {
  readonly chains: readonly Chain[]
}

interface Trial extends Move {
  readonly from: Origin
  /** The steepest slope that a step may have, in units of 1/√ε. */
  readonly reach: number
}

const overRows = ({ K }: Plan, { b, pulled }: Assessed, k: number, x: Field) =>
  meanOf(x, { K, scaling: b[k], sums: pulled[k] })

/** The dual cannot see a plan of tiny weight go astray, so the rows are watched too. */
function isGain({ dual, valueError, rowGains, marginalError }: Fit, before: Fit): boolean {
  if (Math.max(...rowGains) > 2 * Math.max(...before.rowGains) + valueError) return false
  return Math.abs(dual - before.dual) <= valueError ? marginalError < before.marginalError : dual > before.dual
}

export function alongTheLine(run: Run, iteration: Iteration): Acceleration<Trial> {
  const { plans, marginalExponent } = iteration
  const theta = thetaOf(plans)
  const [{ geometry, columns }] = plans
  const [axis] = (geometry.columns as Grid).axes
  const middle = axis[axis.length >> 1]
  const ys = pick(columns, axis.length, (j) => (axis[j] - middle) / Math.sqrt(geometry.epsilon))

  function* originOf(sweep: Assessed): Steps<Origin> {
    const common = yield* downloadMasses(run, sweep.beta)
    const chains = yield* inTurn(plans, function* (plan, k) {
      const beta = theta ? yield* downloadMasses(run, normalized(times(sweep.b[k], sweep.pushed[k]))) : common
      const back = { K: transpose(plan.K), scaling: sweep.a[k], sums: sweep.pushed[k] }
      const thereAndBack = yield* download(run, meanOf(overRows(plan, sweep, k, fromLogs(ys)), back))
      const logRatios = yield* download(run, over(apply(back.K, sweep.next[k]), back.sums))
      const level = theta ? softMean(beta, logRatios, 1) : 0
      return {
        leak: theta ? beta.map((mass) => 2 * theta * mass) : undefined,
        flux: throughCuts(beta, (j) => Math.expm1(Math.min(logRatios[j] - level, 700))),
        conductance: throughCuts(beta, (j) => thereAndBack[j] - ys[j]),
      }
    })
    return { ...sweep, chains }
  }

  function trialOf(from: Origin, reach: number): Trial {
    const steps = potentialsOf(
      from.chains,
      ys,
      reach,
      marginalExponent ? weightsOf(asBalanced(iteration, from)) : undefined,
    )
    const a = plans.map((plan, k) => times(from.next[k], overRows(plan, from, k, fromLogs(steps[k]))))
    return { a: lessEach(a, from.fit.rowTerms), from, reach }
  }

  return {
    look: (sweep) => sweep,
    givesUp: ({ sweeps }) => sweeps > PATIENCE,
    *move(sweep, last) {
      if (!last) return trialOf(yield* originOf(sweep), 1)
      return isGain(sweep.fit, last.from.fit)
        ? trialOf(yield* originOf(sweep), 2 * last.reach)
        : trialOf(last.from, last.reach / 8)
    },
  }
}
