import fc from 'fast-check'
import { measure, unwrap } from '../../src/index.js'
import { between, decades, exactly, masses } from './numbers.js'
import { anySpaces, debiasableSpaces, gridSpaces } from './spaces.js'

export const on = ({ support }, values) => unwrap(measure(support, values))

/** Costs are of order 1. Half the cases fall where ε and the cost both shape the answer. */
export const epsilons = (low = -4, high = 4) =>
  fc.oneof(decades(Math.max(low, -2), Math.min(high, 0.5)), decades(low, high))

/** Two measures, and a second one on each side to move towards. */
export const pairs = (spaces, epsilon = epsilons()) =>
  spaces.chain((space) =>
    fc
      .tuple(exactly(2, masses(space.costs.length)), exactly(2, masses(space.costs[0].length)), epsilon)
      .map(([firsts, seconds, epsilon]) => ({
        ...space,
        alpha: on(space.rows, firsts[0]),
        otherAlpha: on(space.rows, firsts[1]),
        beta: on(space.columns, seconds[0]),
        otherBeta: on(space.columns, seconds[1]),
        options: { epsilon, cost: space.cost },
      })),
  )

const SPACES = { product: anySpaces, uniform: anySpaces, lebesgue: gridSpaces, divergence: debiasableSpaces }

/** A pair, with the `kind` of value to take between them. */
export const pairsOfKinds = (kinds = Object.keys(SPACES), epsilon = epsilons(), cells = 25) =>
  fc.constantFrom(...kinds).chain((kind) => pairs(SPACES[kind](cells), epsilon).map((pair) => ({ ...pair, kind })))

export const METHODS = ['debiased', 'ibp', 'product']

/** Up to four inputs with weights that may be zero or tiny, and a rival measure on the barycenter's support. */
export const barycenters = ({
  methods = METHODS,
  spaces = undefined,
  cells = 16,
  epsilon = epsilons(-4, 3),
  inputs = 4,
} = {}) =>
  fc.tuple(fc.constantFrom(...methods), fc.integer({ min: 1, max: inputs })).chain(([method, count]) =>
    (spaces ?? (method === 'debiased' ? debiasableSpaces : anySpaces)(cells)).chain((space) =>
      fc
        .tuple(exactly(count, masses(space.costs.length)), masses(count), masses(space.costs[0].length), epsilon)
        .map(([all, weights, rival, epsilon]) => ({
          ...space,
          measures: all.map((values) => on(space.rows, values)),
          rival: on(space.columns, rival),
          options: { method, weights, epsilon, cost: space.cost },
        })),
    ),
  )

/** The options of `barycenter` for a generated problem. */
export const solving = (problem, tolerance) => ({ ...problem.options, support: problem.columns.support, tolerance })

export const shares = between(0.05, 0.95)
