import * as E from 'fp-ts/lib/Either.js'
import {
  distanceWithin,
  enclosedObjective,
  leastObjective,
  type Averaging,
  type Input,
  type Scalings,
} from './barycenter.js'
import { LARGEST } from './cost.js'
import { indefiniteness } from './definite.js'
import { leastCost, planCost, type Move } from './exact.js'
import { FORMAT, VERSION, type Proof, type ProofProblem, type Witness } from './format.js'
import { exactly, magnitude, minus, plus, times, type Interval } from './interval.js'
import { entropy, type Measure } from './measure.js'
import { inputsOf, listOf, logsOf, logVolumeOn, massesOf, numberOf, settingOf, type Setting } from './problem.js'
import { refuse, Refused, shown, type ProofError } from './refusal.js'
import { enclosedTransport, weighted, type Enclosure } from './transport.js'
import { enclosedUnbalanced, unbalancedGap } from './unbalanced.js'

export interface Verification {
  /** The answer is within this of the true value. For a barycenter, F(answer) − least F is at most this. */
  readonly gap: number
  /** With `damping`: the answer is within this of the minimiser, in L1. */
  readonly distance?: number
  /** For a value: the true one lies between these. */
  readonly lowerBound?: number
  readonly upperBound?: number
  /** What the bound takes on trust, in words. It is empty unless the cost forbids a move. */
  readonly assumptions: readonly string[]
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
function exactBracket(inputs: readonly Input[], beta: Measure, witness: Witness, isFixed: boolean): Enclosure {
  const plans = weighted(
    inputs.map(({ weight, cost, measure, index }) => [weight, planCost(cost, measure, beta, movesOf(witness, index))]),
  )
  const potentials = ({ index, measure }: Input) => fieldOf(witness, 'potentials', index, measure)
  return { ...plans, value: [leastCost(inputs, potentials, isFixed ? beta : undefined), plans.value[1]] }
}

/** From under the least F to over F at the answer, up to a constant. */
function barycenterBracket(
  setting: Setting,
  { problem, answer, witness }: Proof,
): Enclosure & Pick<Verification, 'distance'> {
  const { r, sizes, measures } = setting
  const candidate = massesOf('answer', answer, sizes[measures.length], !!r)
  if (problem.method === 'exact') return exactBracket(inputsOf(setting, problem.weights), candidate, witness, false)
  const averaging = averagingOf(setting, problem)
  if (r && averaging.debiasing) {
    const sides = [scalingsOf(setting, witness, 'primal'), scalingsOf(setting, witness, 'dual')]
    return { value: [0, unbalancedGap(averaging.inputs, averaging.debiasing, candidate, sides, r)], shortfall: 0 }
  }
  const objective = enclosedObjective(averaging, candidate, scalingsOf(setting, witness, 'primal'))
  const value = [leastObjective(averaging, scalingsOf(setting, witness, 'dual')), objective.value[1]] as const
  const [, gap] = minus(exactly(value[1]), exactly(value[0]))
  return { ...objective, value, ...(problem.damping ? { distance: distanceWithin(averaging, gap) } : {}) }
}

function valueBracket({ measures, places, cost, r }: Setting, { problem, witness }: Proof): Enclosure {
  const [alpha, beta] = measures
  if (problem.method === 'exact')
    return exactBracket([{ index: 0, weight: exactly(1), measure: alpha, cost: cost(0, 1) }], beta, witness, true)
  function between(k: number, l: number, plan: number): Enclosure {
    const given = [cost(k, l), measures[k], measures[l], fieldOf(witness, 'logA', plan, measures[k])] as const
    return r ? { value: enclosedUnbalanced(...given, r), shortfall: 0 } : enclosedTransport(...given)
  }
  if (problem.task === 'divergence')
    return weighted([
      [exactly(1), between(0, 1, 0)],
      [exactly(-0.5), between(0, 0, 1)],
      [exactly(-0.5), between(1, 1, 2)],
    ])
  const across = between(0, 1, 0)
  if (r) return { ...across, value: plus(across.value, times(alpha.total, beta.total)) }
  if ((problem.reference ?? 'product') === 'product') return across
  const entropyOf = (k: number) =>
    entropy(measures[k], problem.reference === 'lebesgue' ? logVolumeOn(places[k]) : undefined)
  return { ...across, value: plus(across.value, plus(entropyOf(0), entropyOf(1))) }
}

const CHOICES: Readonly<Record<string, readonly string[] | undefined>> = {
  ot: ['/', '/product', '/uniform', '/lebesgue', 'exact/'],
  divergence: ['/', 'debiased/', 'exact/'],
  barycenter: ['/', 'debiased/', 'ibp/', 'product/', 'exact/'],
}
const FIELDS = [
  'task',
  'method',
  'damping',
  'rho',
  'reference',
  'support',
  'supports',
  'power',
  'measures',
  'weights',
  'epsilon',
]

function checkOutline(given: unknown): Proof {
  const { format, version, problem, witness } = Object(given) as Record<string, unknown>
  if (format !== FORMAT) refuse(`a proof must be an object whose format is "${FORMAT}"`)
  if (version !== VERSION)
    refuse(`this checker reads proofs of version ${VERSION} only, not ${shown(version)}`, 'Unsupported')
  if (Object(problem) !== problem || Object(witness) !== witness) refuse('a proof needs a problem and a witness')
  const stranger = Object.keys(problem as object).find((key) => !FIELDS.includes(key))
  // Ignoring it would be proving something about another problem.
  if (stranger !== undefined) refuse(`the checker does not know the problem's field ${shown(stranger)}`, 'Unsupported')
  const { task, method, damping, rho, reference } = problem as Record<string, unknown>
  const [name, ...rest] = [task, method ?? '', reference ?? ''].map((word) => (typeof word === 'string' ? word : '?'))
  if (!Object.hasOwn(CHOICES, name) || !CHOICES[name]?.includes(rest.join('/')))
    refuse(
      `task ${shown(task)}, method ${shown(method)} and reference ${shown(reference)} name nothing that the checker covers`,
      'Unsupported',
    )
  if ((damping ?? 0) !== 0 && (task !== 'barycenter' || method === 'ibp' || method === 'exact'))
    refuse('damping is for debiased and product barycenters')
  if (
    (rho ?? null) !== null &&
    ((method ?? 'debiased') !== 'debiased' || (reference ?? 'product') !== 'product' || damping)
  )
    refuse('rho is for the product reference and method debiased, with no damping', 'Unsupported')
  return given as Proof
}

/** In units of the cost, or a refusal if it bounds nothing. */
function inCostUnits({ value, shortfall, isBlocked }: Enclosure, epsilon: number): Interval {
  const bounds = times(value, exactly(epsilon))
  if (!bounds.every(Number.isFinite)) refuse('the witness gives no finite bound, or the answer needs a forbidden move')
  if (isBlocked) refuse(`the witness shows no plan that avoids the forbidden moves: it misses by ${shortfall}`)
  return bounds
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
    const isBarycenter = proof.problem.task === 'barycenter'
    const bracket: ReturnType<typeof barycenterBracket> = (isBarycenter ? barycenterBracket : valueBracket)(
      setting,
      proof,
    )
    const bounds = inCostUnits(bracket, setting.epsilon)
    const assumptions =
      bracket.shortfall > 0
        ? [`some plan avoids the forbidden moves; one that does has marginals within ${bracket.shortfall} in L1`]
        : []
    const [[lowerBound, upperBound], { distance }] = [bounds, bracket]
    if (isBarycenter)
      return { gap: minus(exactly(upperBound), exactly(lowerBound))[1], ...(distance && { distance }), assumptions }
    const [, gap] = magnitude(minus(bounds, exactly(numberOf(proof.answer, 'answer'))))
    return { gap, lowerBound, upperBound, assumptions }
  })
