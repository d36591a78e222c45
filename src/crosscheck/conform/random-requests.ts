// Requests are built from a flat draft of small whole numbers, so that fast-check can drop any cell or lower any one.
import fc from 'fast-check'
import { extremes, sum } from '../../measures/vectors.js'
import { costMatrix, pointsOfGrid, type Rows } from './costs.js'
import { askingFor, type Rigour } from './tolerances.js'
import type { VectorRequest } from './vector.js'

const PROBLEMS = [
  { task: 'ot', reference: 'product' },
  { task: 'ot', reference: 'uniform' },
  { task: 'ot', reference: 'lebesgue' },
  { task: 'divergence' },
  { task: 'barycenter', method: 'ibp' },
  { task: 'barycenter', method: 'debiased' },
  { task: 'barycenter', method: 'product' },
] as const

/** Every problem on every form of support that it is defined on. */
export const KINDS = PROBLEMS.flatMap((problem) =>
  (['grid', 'cloud', 'matrix'] as const)
    .map((form) => ({ problem, form, name: ['random', ...Object.values(problem), form].join('/') }))
    .filter(({ name, form }) => form === 'grid' || !name.includes('lebesgue')),
)

type Kind = (typeof KINDS)[number]

/** Larger requests would cover more shapes, but take longer to solve and to shrink. */
const MAX_CELLS = 7
/** With the costs' range at most 5ε, a sweep of Sinkhorn shrinks its error by tanh²(2.5) < 0.974 (Birkhoff). */
const PLAIN_RANGE_OVER_EPSILON = 5
/** How often a strict request may halve ε from there: well past where the kernel underflows. */
const STRICT_HALVINGS = 10

const upTo = (most: number, count: number) => fc.array(fc.nat(most), { minLength: count, maxLength: count })

const drafts = (kinds: readonly Kind[], rigour: Rigour) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    cells: fc.array(fc.record({ position: upTo(3, 3), masses: upTo(4, 3), costs: upTo(4, MAX_CELLS + 1) }), {
      minLength: 1,
      maxLength: MAX_CELLS,
    }),
    dimension: fc.integer({ min: 1, max: 3 }),
    inputs: fc.integer({ min: 1, max: 3 }),
    weights: fc.option(upTo(4, 3), { nil: undefined }),
    extraColumns: fc.integer({ min: -1, max: 1 }),
    doublings: fc.integer({ min: rigour === 'strict' ? -STRICT_HALVINGS : 0, max: 2 }),
  })

type Draft = ReturnType<typeof drafts> extends fc.Arbitrary<infer D> ? D : never

/** In proportion to `shares`; all on the first where they are all 0. */
const probabilities = (shares: readonly number[], total = sum(shares)) =>
  shares.map((share, i) => (total > 0 ? share / total : +(i === 0)))

/** The support, and each of its cells' shares in the three measures. */
function layoutOf({ kind, cells, dimension, extraColumns }: Draft): {
  support: VectorRequest['support']
  shares: Rows
} {
  const points = cells.map(({ position }) => position.slice(0, dimension))
  const shares = cells.map(({ masses }) => masses)
  if (kind.form === 'cloud') return { support: { points }, shares }
  if (kind.form === 'grid') {
    const axes = points[0].map((_, a) => [...new Set(points.map((point) => point[a]))].sort())
    const at = (cell: readonly number[]) => shares[points.findIndex((point) => `${point}` === `${cell}`)] ?? [0, 0, 0]
    return { support: { axes }, shares: pointsOfGrid(axes).map(at) }
  }
  if (/divergence|debiased/.test(kind.name)) return { support: { cost: costMatrix({ points }) }, shares }
  const columns = Math.max(1, cells.length + extraColumns)
  return { support: { cost: cells.map(({ costs }) => costs.slice(0, columns)) }, shares }
}

function requestOf(draft: Draft): VectorRequest {
  const { problem } = draft.kind
  const { support, shares } = layoutOf(draft)
  const cost = costMatrix(support)
  const [least, greatest] = extremes(cost.flat())
  const power = Math.ceil(Math.log2(Math.max((greatest - least) / PLAIN_RANGE_OVER_EPSILON, 0.25)))
  const epsilon = 2 ** (power + draft.doublings)
  const measureOn = (bins: readonly unknown[], k: number) =>
    probabilities(bins.map((_, i) => shares[i % shares.length][k]))
  if (problem.task !== 'barycenter') return { ...problem, support, measures: [cost, cost[0]].map(measureOn), epsilon }
  const measures = Array.from({ length: draft.inputs }, (_, k) => measureOn(cost, k))
  const weights = draft.weights && probabilities(draft.weights.slice(0, draft.inputs))
  return { ...problem, support, measures, epsilon, ...(weights && { weights }) }
}

export const randomRequests = (kinds: readonly Kind[], rigour: Rigour): fc.Arbitrary<VectorRequest> =>
  drafts(kinds, rigour).map((draft) => askingFor(requestOf(draft), rigour))
