import { pointsOfGrid, transposed } from './costs.js'
import {
  on,
  withCosts,
  withHalfTheCost,
  withOtherReference,
  withoutDebiasing,
  withoutEntropy,
  withPlainEntropy,
  type Prediction,
} from './predictions.js'
import { isDamped, type VectorRequest } from './vector.js'

export interface Cause {
  readonly cause: string
  readonly message: string
  /** Undefined where the fault has no bearing on the request. */
  predict(request: VectorRequest): Prediction | undefined | Promise<Prediction | undefined>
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
    cause: 'damping-ignored',
    message:
      'The damping is ignored: these barycenters minimise the undamped objective. Reply Unsupported if you lack it.',
    predict: (request) => (isDamped(request) ? { request: { ...request, damping: null } } : undefined),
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
    cause: 'reference-ignored',
    message:
      'The reference is ignored: a value is that for α ⊗ β, or a product barycenter is that of IBP. Reply Unsupported to what you lack.',
    predict: withOtherReference,
  },
  {
    cause: 'not-debiased',
    message: 'The results are not debiased: a divergence lacks its two self terms, or a barycenter is that of IBP.',
    predict: withoutDebiasing,
  },
]
