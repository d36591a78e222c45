// Known faults, each as the answer that an otherwise correct implementation would give with it.
import { sumOver } from '../../measures/vectors.js'
import { negativeEntropy } from '../conventions.js'
import { costMatrix, mapEntries, pointsOfGrid, transposed } from './costs.js'
import { truthOf } from './library.js'
import type { Truth } from './tolerances.js'
import { cellsOf, type VectorRequest } from './vector.js'

/** The problem that was solved in place of the one asked, and the answer to it where that is not the library's. */
interface Prediction {
  readonly request: VectorRequest
  readonly truth?: Truth
}

export interface Cause {
  readonly cause: string
  readonly message: string
  /** Undefined where the fault has no bearing on the request. */
  predict(request: VectorRequest): Prediction | undefined | Promise<Prediction | undefined>
}

/** Causes that need the whole cost matrix are not tried on more cells than this. */
export const MAX_DENSE_CELLS = 256

const on = (request: VectorRequest, support: VectorRequest['support']): Prediction => ({
  request: { ...request, support },
})

function withCosts(request: VectorRequest, change: (cost: number, greatest: number) => number) {
  if (cellsOf(request) > MAX_DENSE_CELLS) return undefined
  const cost = costMatrix(request.support)
  const greatest = Math.max(...cost.map((row) => Math.max(...row)))
  return on(request, { cost: mapEntries(cost, (entry) => change(entry, greatest)) })
}

function withHalfTheCost(request: VectorRequest): Prediction {
  const { axes, points = [], cost } = request.support
  if (cost) return on(request, { cost: mapEntries(cost, (entry) => entry / 2) })
  const nearer = mapEntries(axes ?? points, (x) => x * Math.SQRT1_2)
  return on(request, axes ? { axes: nearer } : { points: nearer })
}

async function transportOf({ support, measures, epsilon }: VectorRequest, first = 0, second = 1) {
  const truth = await truthOf({ task: 'ot', support, measures: [measures[first], measures[second]], epsilon })
  return { value: NaN, transportCost: NaN, ...truth }
}

async function withoutEntropy(request: VectorRequest): Promise<Prediction | undefined> {
  if (request.task === 'barycenter') return undefined
  const { transportCost } = await transportOf(request)
  if (request.task === 'ot') return { request, truth: { value: transportCost, transportCost } }
  const own = (await transportOf(request, 0, 0)).transportCost + (await transportOf(request, 1, 1)).transportCost
  return { request, truth: { value: transportCost - own / 2 } }
}

async function withPlainEntropy(request: VectorRequest): Promise<Prediction | undefined> {
  if (request.task !== 'ot') return undefined
  const { value, transportCost } = await transportOf(request)
  const shift = request.epsilon * sumOver(2, (k) => negativeEntropy(request.measures[k]))
  return { request, truth: { value: value + shift, transportCost } }
}

async function withoutDebiasing(request: VectorRequest): Promise<Prediction | undefined> {
  if (request.task === 'divergence') return { request, truth: { value: (await transportOf(request)).value } }
  if (request.task === 'ot' || (request.method ?? 'debiased') !== 'debiased') return undefined
  return { request: { ...request, method: 'ibp' } }
}

export const CAUSES: readonly Cause[] = [
  {
    cause: 'epsilon-doubled',
    message: 'ε is off by a factor of 2: these are the answers for 2ε. The kernel is exp(−C/ε), not exp(−C/2ε).',
    predict: (request) => ({ request: { ...request, epsilon: request.epsilon * 2 } }),
  },
  {
    cause: 'epsilon-halved',
    message: 'ε is off by a factor of 2: these are the answers for ε/2. The kernel is exp(−C/ε), and ε = 2ε′².',
    predict: (request) => ({ request: { ...request, epsilon: request.epsilon / 2 } }),
  },
  {
    cause: 'cost-halved',
    message: 'The cost is halved. It is ‖x − y‖², with no ½.',
    predict: withHalfTheCost,
  },
  {
    cause: 'value-halved',
    message: 'The value is halved, as when the cost ½‖x − y‖² is solved at ε/2. Double the results.',
    predict: (request) =>
      request.task === 'barycenter' ? undefined : withHalfTheCost({ ...request, epsilon: request.epsilon / 2 }),
  },
  {
    cause: 'cost-not-squared',
    message: 'The cost is the distance. It must be the squared distance.',
    predict: (request) => (request.support.cost ? undefined : withCosts(request, Math.sqrt)),
  },
  {
    cause: 'cost-normalized',
    message: 'The cost is divided by its greatest entry. ε is in the units of the cost as given.',
    predict: (request) => withCosts(request, (cost, greatest) => cost / greatest),
  },
  {
    cause: 'cost-transposed',
    message: "The cost is transposed. Its rows are the bins of the first measure, or of a barycenter's inputs.",
    predict: (request) => request.support.cost && on(request, { cost: transposed(request.support.cost) }),
  },
  {
    cause: 'axes-reversed',
    message: 'Grids are read with the first axis fastest. They are flattened with the last axis fastest.',
    predict: (request) =>
      request.support.axes && on(request, { points: pointsOfGrid(request.support.axes.toReversed()) }),
  },
  {
    cause: 'weights-ignored',
    message: 'The weights are ignored: these are the barycenters for equal weights.',
    predict: (request) => (request.task === 'barycenter' ? { request: { ...request, weights: null } } : undefined),
  },
  {
    cause: 'entropy-left-out',
    message: 'The entropy is left out of the value: it is built from ⟨C, π⟩ alone, without ε KL(π | reference).',
    predict: withoutEntropy,
  },
  {
    cause: 'plain-entropy',
    message: 'The value adds ε Σ π log π. It must add ε Σ π log(π / reference); the default reference is α ⊗ β.',
    predict: withPlainEntropy,
  },
  {
    cause: 'not-debiased',
    message: 'The results are not debiased: a divergence lacks its two self terms, or a barycenter is that of IBP.',
    predict: withoutDebiasing,
  },
]
