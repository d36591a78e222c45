import * as E from 'fp-ts/lib/Either.js'
import {
  distanceWithin,
  enclosedObjective,
  leastObjective,
  type Averaging,
  type Input,
  type Scalings,
} from './barycenter.js'
import { adjustedTo } from './conditional.js'
import { LARGEST } from './cost.js'
import { indefiniteness } from './definite.js'
import { leastCost, planCost, type Move } from './exact.js'
import { conditionOf, type Proof, type ProofProblem, type Witness } from './format.js'
import { exactly, magnitude, minus, plus, times, type Interval } from './interval.js'
import { entropy, type Measure } from './measure.js'
import { checkOutline } from './outline.js'
import { inputsOf, listOf, logsOf, logVolumeOn, massesOf, numberOf, settingOf, type Setting } from './problem.js'
import { refuse, Refused, type ProofError } from './refusal.js'
import { enclosedTransport, known, narrowest, weighted, type Enclosure } from './transport.js'
import { enclosedUnbalanced, unbalancedGap } from './unbalanced.js'

export interface Verification {
  /**
   * The answer is within this of the true value. For a barycenter, F(answer) − least F is at most this. It is `Infinity`
   * only beside a `conditional` bound.
   */
  readonly gap: number
  /** With `damping`: the answer is within this of the minimiser, in L1. */
  readonly distance?: number
  /** For a value: the true one lies between these. */
  readonly lowerBound?: number
  readonly upperBound?: number
  /** What these bounds rest on, in words. It is empty, except within `conditional`. */
  readonly assumptions: readonly string[]
  /** If no plan avoids the forbidden moves, but one nearly does: much tighter bounds for slightly different masses. */
  readonly conditional?: Verification
}

export function averagingOf(setting: Setting, { method, damping: given, weights }: ProofProblem): Averaging {
  const inputs = inputsOf(setting, weights)
  const damping = method === 'ibp' ? 1 : numberOf(given ?? 0, 'damping', 0, LARGEST)
  if (method === 'ibp' || method === 'product') return { inputs, damping }
  const cost = setting.cost(setting.measures.length, setting.measures.length)
  return {
    inputs,
    damping,
    debiasing: { cost, indefiniteness: setting.places.length ? undefined : indefiniteness(cost) },
  }
}

const fieldOf = (witness: Witness, name: 'logA' | 'dualLogA' | 'potentials', k: number, { masses }: Measure) =>
  logsOf(`witness.${name}[${k}]`, witness[name]?.[k], masses.length)

export const scalingsOf = ({ sizes }: Setting, witness: Witness, side: 'primal' | 'dual'): Scalings => ({
  rows: ({ index, measure }) =>
    fieldOf(witness, side === 'dual' && witness.dualLogA ? 'dualLogA' : 'logA', index, measure),
  own(name = side === 'dual' && witness.logE ? ('logE' as const) : ('logD' as const)) {
    return logsOf(`witness.${name}`, witness[name], sizes[sizes.length - 1])
  },
})

function movesOf(witness: Witness, k: number): Move[] {
  const entry = (item: unknown, name: string) => numberOf(item, name, 0, 2 ** 53)
  return listOf(`witness.plans[${k}]`, witness.plans?.[k], (move, name) => {
    const [row, column, mass] = listOf(name, move, entry, 3)
    return [row, column, mass]
  })
}

/** From under the least cost to over the cost of the plans to β. */
function exactBracket(inputs: readonly Input[], beta: Measure, witness: Witness, isFixed: boolean): Interval {
  const plans = weighted(
    inputs.map(({ weight, cost, measure, index }) => [weight, planCost(cost, measure, beta, movesOf(witness, index))]),
  )
  const potentials = ({ index, measure }: Input) => fieldOf(witness, 'potentials', index, measure)
  const least = leastCost(inputs, potentials, isFixed ? beta : undefined)
  return [least, narrowest(plans, least)[1]]
}

interface Bracket extends Pick<Verification, 'distance'> {
  /** In units of ε. */
  readonly value: Interval
}

/** From under the least F to over F at the candidate, up to a constant. */
function barycenterBracket(setting: Setting, { problem, witness }: Proof, candidate: Measure): Bracket {
  const { r } = setting
  if (problem.method === 'exact')
    return { value: exactBracket(inputsOf(setting, problem.weights), candidate, witness, false) }
  const averaging = averagingOf(setting, problem)
  const [primal, dual] = [scalingsOf(setting, witness, 'primal'), scalingsOf(setting, witness, 'dual')]
  if (r && averaging.debiasing)
    return { value: [0, unbalancedGap(averaging.inputs, averaging.debiasing, candidate, [primal, dual], r)] }
  const objective = enclosedObjective(averaging, candidate, primal, true)
  const least = leastObjective(averaging, dual)
  const [, upper] = narrowest(objective, least)
  const [, gap] = minus(exactly(upper), exactly(least))
  return { value: [least, upper], ...(problem.damping ? { distance: distanceWithin(averaging, gap) } : {}) }
}

function valueBracket({ measures, places, cost, r }: Setting, { problem, witness }: Proof): Interval {
  const [alpha, beta] = measures
  if (problem.method === 'exact')
    return exactBracket([{ index: 0, weight: exactly(1), measure: alpha, cost: cost(0, 1) }], beta, witness, true)
  function between(k: number, l: number, plan: number): Enclosure {
    const given = [cost(k, l), measures[k], measures[l], fieldOf(witness, 'logA', plan, measures[k])] as const
    return r ? known(enclosedUnbalanced(...given, r)) : enclosedTransport(...given)
  }
  if (problem.task === 'divergence')
    return narrowest(
      weighted([
        [exactly(1), between(0, 1, 0)],
        [exactly(-0.5), between(0, 0, 1)],
        [exactly(-0.5), between(1, 1, 2)],
      ]),
    )
  const across = narrowest(between(0, 1, 0))
  if (r) return plus(across, times(alpha.total, beta.total))
  if ((problem.reference ?? 'product') === 'product') return across
  const entropyOf = (k: number) =>
    entropy(measures[k], problem.reference === 'lebesgue' ? logVolumeOn(places[k]) : undefined)
  return plus(across, plus(entropyOf(0), entropyOf(1)))
}

/**
 * In units of the cost, or nothing if the witness bounds nothing. With no entropy, a plan that avoids the forbidden moves
 * costs at most the greatest allowed cost, so a witness that calls moves forbidden gives that upper bound as well.
 */
function inCostUnits([lower, upper]: Interval, { epsilon, forbidden }: Setting, { problem, witness }: Proof) {
  const claimsToAvoid = problem.method === 'exact' && witness.forbiddenFrom !== undefined && forbidden
  // The margin is for masses that balance only to their rounding.
  const stated = claimsToAvoid ? Math.min(upper, 2 * forbidden.allowedSize + 1) : upper
  if (lower > stated)
    refuse(
      `the witness contradicts itself: its lower bound ${lower * epsilon} lies above its upper bound ${stated * epsilon}` +
        (stated < upper ? ', which holds if the moves that it calls forbidden can be avoided' : ''),
    )
  const bounds: Interval = [times(exactly(lower), exactly(epsilon))[0], times(exactly(upper), exactly(epsilon))[1]]
  return bounds.some(Number.isNaN) ? undefined : bounds
}

function verificationOf(setting: Setting, proof: Proof, candidate: Measure | undefined): Verification {
  const { value, distance } = candidate
    ? barycenterBracket(setting, proof, candidate)
    : { value: valueBracket(setting, proof), distance: undefined }
  const [lowerBound, upperBound] = inCostUnits(value, setting, proof) ?? [-Infinity, Infinity]
  const [, gap] = candidate
    ? minus(exactly(upperBound), exactly(lowerBound))
    : magnitude(minus([lowerBound, upperBound], exactly(numberOf(proof.answer, 'answer'))))
  return {
    gap: Number.isFinite(gap) ? gap : Infinity,
    ...(candidate ? distance && { distance } : { lowerBound, upperBound }),
    assumptions: [],
  }
}

export function guarded<A>(body: () => A): E.Either<ProofError, A> {
  try {
    return E.right(body())
  } catch (thrown) {
    if (thrown instanceof Refused) return E.left(thrown.error)
    throw thrown
  }
}

/** A bound that holds in exact arithmetic, or a refusal, for any value at all. It iterates nothing. */
export const verify = (given: unknown): E.Either<ProofError, Verification> =>
  guarded(() => {
    const proof = checkOutline(given)
    const setting = settingOf(proof.problem, proof.witness)
    const { measures, sizes, r } = setting
    const candidate =
      proof.problem.task === 'barycenter' ? massesOf('answer', proof.answer, sizes[measures.length], !!r) : undefined
    const asGiven = verificationOf(setting, proof, candidate)
    const sources = candidate ? inputsOf(setting, proof.problem.weights).map(({ index }) => index) : [0]
    const adjusted = adjustedTo(setting, sources, candidate ?? measures[1])
    if (adjusted) {
      const conditional = verificationOf(adjusted.setting, proof, candidate)
      const assumptions = [conditionOf(adjusted.change)]
      if (conditional.gap < asGiven.gap / 2) return { ...asGiven, conditional: { ...conditional, assumptions } }
    }
    if (asGiven.gap === Infinity) refuse('the witness gives no finite bound, or the answer needs a forbidden move')
    return asGiven
  })
