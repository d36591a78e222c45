// Problems past where the solvers are at ease, as requests. `traits` names what is hard about each.
import fc from 'fast-check'
import { combinations, costsBetween, sum } from '../harness/dense.js'
import { between, decades, exactly, masses, normalized } from './numbers.js'

/** With all 53 bits in use, so that sums and differences round. */
const real = fc.integer({ min: 1, max: 999_982 }).map((step) => step / 999_983)
const upTo = (least, most) => fc.integer({ min: least, max: most })
const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })))

const axis = (length) =>
  fc.oneof(
    fc.constant(Array.from({ length }, (_, i) => i / Math.max(length - 1, 1))),
    fc.uniqueArray(real, { minLength: length, maxLength: length }).map((values) => values.toSorted((x, y) => x - y)),
  )

const onAxes = (axes, power = 2) => ({ support: { axes }, points: combinations(axes), power })
const grids = (lengths) => fc.tuple(...lengths.map(axis)).map((axes) => onAxes(axes))

const places = (cells) =>
  weighted(
    [4, upTo(2, cells).chain((length) => grids([length]))],
    [
      2,
      exactly(2, upTo(2, Math.max(2, Math.floor(cells ** 0.5) + 1))).chain((lengths) =>
        grids(lengths.with(0, Math.max(1, Math.min(lengths[0], Math.floor(cells / lengths[1]))))),
      ),
    ],
    [cells >= 8 ? 1 : 0, exactly(3, upTo(2, cells >= 27 ? 3 : 2)).chain(grids)],
    [
      3,
      fc
        .tuple(upTo(1, 3), upTo(2, cells), fc.constantFrom(2, 2, 2, 1, 0.5, 1.5))
        .chain(([dimension, count, power]) =>
          exactly(count, exactly(dimension, real)).map((points) => ({ support: { points }, points, power })),
        ),
    ],
  )

function hardMasses(count) {
  const dense = exactly(count, real)
  const bump = fc
    .tuple(real, between(0.03, 0.3))
    .map(([centre, width]) =>
      Array.from({ length: count }, (_, i) => Math.exp(-((i / count - centre) ** 2) / (2 * width ** 2))),
    )
  return weighted(
    [3, masses(count)],
    [3, dense.map((values) => normalized(values))],
    [1, bump.map((values) => normalized(values))],
    [
      2,
      fc.tuple(exactly(count, decades(-300, 0)), fc.nat(count - 1)).map(([values, i]) => normalized(values.with(i, 1))),
    ],
    [
      2,
      fc
        .tuple(dense, fc.nat(count - 1), decades(-300, -12))
        .map(([values, i, light]) => normalized(values.with(i, light))),
    ],
  )
}

/** Now and then the last differs from the first by a sliver, which has to cross the domain. */
const measuresOn = (sizes) =>
  fc
    .tuple(fc.tuple(...sizes.map(hardMasses)), fc.option(decades(-14, -2), { freq: 2 }), fc.nat(3))
    .map(([all, share, dice]) =>
      share && dice === 0 && sizes[0] === sizes.at(-1)
        ? all.with(-1, normalized(all[0].map((mass, i) => mass + share * all.at(-1)[i])))
        : all,
    )

const weightsFor = (count) =>
  weighted(
    [2, fc.constant(undefined)],
    [5, exactly(count, between(0.05, 1)).map((values) => normalized(values))],
    [
      2,
      fc
        .tuple(exactly(count, real), fc.oneof(decades(-12, -3), decades(-300, -12), fc.constant(0)))
        .map(([values, tiny]) => normalized(count > 1 ? values.with(0, tiny) : values)),
    ],
  )

const needsDefinite = ({ task, method = 'debiased' }) => task !== 'ot' && method === 'debiased'
const sizesOf = (kind, count, rows, columns) => (kind.task === 'barycenter' ? Array(count).fill(rows) : [rows, columns])

const positioned = (kind, count, cells) =>
  places(cells).chain(({ support, points, power }) =>
    measuresOn(sizesOf(kind, count, points.length, points.length)).map((measures) => ({
      support,
      power,
      measures,
      size: Math.max(...costsBetween(points, points, power).flat()) || 1,
    })),
  )

/** Adding u_i + u_j to a cost keeps its kernel positive semi-definite. */
const matrices = (kind, cells) =>
  needsDefinite(kind)
    ? places(cells).chain(({ points, power }) =>
        exactly(points.length, real).map((u) =>
          costsBetween(points, points, power).map((row, i) => row.map((cost, j) => cost + (u[i] + u[j] - 1) / 2)),
        ),
      )
    : fc.tuple(upTo(2, cells), upTo(2, cells)).chain(([rows, columns]) =>
        exactly(
          rows,
          exactly(
            columns,
            real.map((x) => 2 * x - 1),
          ),
        ),
      )

const onMatrix = (kind, count, cells) =>
  matrices(kind, cells).chain((cost) =>
    measuresOn(sizesOf(kind, count, cost.length, cost[0].length)).map((measures) => ({
      support: { cost },
      measures,
      size: Math.max(...cost.flat().map(Math.abs)),
    })),
  )

/** Blocks keep a kernel semi-definite, and leave no slack: each must hold the same mass on both sides. */
const masks = (kind, rows, columns) => {
  const blocks = exactly(Math.max(rows, columns), fc.nat(2)).map((labels) => (i, j) => labels[i] === labels[j])
  const scattered = exactly(rows, exactly(columns, fc.nat(4))).map((dice) => (i, j) => dice[i][j] > 1)
  return needsDefinite(kind) ? blocks : fc.oneof(blocks, scattered, scattered)
}

/** Every measure comes from one hidden measure by allowed moves, so that a plan exists. */
const walled = (kind, count, cells) =>
  matrices(kind, cells).chain((costs) => {
    const [rows, columns] = [costs.length, costs[0].length]
    const shares = exactly(columns, masses(rows))
    const forbiddenCosts = fc.constantFrom('Infinity', 'Infinity', 'Infinity', 1e30, 1e99, 1e300, 1e16, 1e6)
    return fc
      .tuple(masks(kind, rows, columns), hardMasses(columns), exactly(count, shares), forbiddenCosts)
      .map(([mask, given, splits, forbiddenCost]) => {
        const isAllowed = (i, j) => mask(i, j) || i === j % rows
        const inputs = splits.map((split) => {
          const parts = split.map((column, j) => {
            const allowed = column.map((share, i) => (isAllowed(i, j) ? share : 0))
            return normalized(sum(allowed) > 0 ? allowed : allowed.with(j % rows, 1))
          })
          return costs.map((_, i) => sum(parts.map((part, j) => part[i] * given[j])))
        })
        return {
          support: { cost: costs.map((row, i) => row.map((cost, j) => (isAllowed(i, j) ? cost : forbiddenCost))) },
          measures: kind.task === 'barycenter' ? inputs : [inputs[0], given],
          size: Math.max(...costs.flat().map(Math.abs)),
          forbiddenCost: costs.some((row, i) => row.some((_, j) => !isAllowed(i, j))) ? forbiddenCost : undefined,
        }
      })
  })

/** Small patches on a square grid, which leave a window round their barycenter. */
const patches = (count, sides, widths) =>
  sides.chain((side) => {
    const patch = widths.chain((width) =>
      fc.tuple(exactly(2, fc.nat(side - width)), hardMasses(Math.min(width * width, 16))).map(([[top, left], values]) =>
        normalized(
          Array.from({ length: side * side }, (_, cell) => {
            const [y, x] = [Math.floor(cell / side) - top, (cell % side) - left]
            return Math.min(y, x) >= 0 && Math.max(y, x) < width ? values[(y * width + x) % values.length] : 0
          }),
        ),
      ),
    )
    const line = Array.from({ length: side }, (_, i) => i / (side - 1))
    return exactly(count, patch).map((measures) => ({ support: { axes: [line, line] }, measures, size: 2 }))
  })

export const VALUES = [{ task: 'ot' }, { task: 'ot', reference: 'uniform' }, { task: 'divergence' }]
export const BARYCENTERS = ['debiased', 'ibp', 'product'].map((method) => ({ task: 'barycenter', method }))
export const DAMPED = ['debiased', 'product'].map((method) => ({ task: 'barycenter', method, damping: 0.03 }))
export const EXACT = ['ot', 'barycenter'].map((task) => ({ task, method: 'exact' }))

function traitsOf({ measures, weights = [] }, ratio, forbiddenCost) {
  const lightest = Math.min(
    ...measures.map((values) => values.reduce((least, mass) => (mass > 0 && mass < least ? mass : least), 1)),
  )
  const traits = {
    'cost/ε under 1': ratio < 1,
    'cost/ε over 1e4': ratio > 1e4,
    'cost/ε over 1e7': ratio > 1e7,
    'a mass under 1e-12': lightest < 1e-12,
    'a mass under 1e-200': lightest < 1e-200,
    'a weight under 1e-3': weights.some((weight) => weight > 0 && weight < 1e-3),
    'two weights over 0.05': weights.filter((weight) => weight > 0.05).length > 1,
    'moves at Infinity': forbiddenCost === 'Infinity',
    'moves at a huge cost': typeof forbiddenCost === 'number',
  }
  return Object.keys(traits).filter((name) => traits[name])
}

function withSettings(kind, count, scenes, ratios) {
  return fc
    .tuple(scenes, ratios, weightsFor(count))
    .map(([{ size, forbiddenCost, power, ...scene }, ratio, weights]) => {
      const isExact = kind.method === 'exact'
      const problem = {
        ...kind,
        ...scene,
        ...(power && power !== 2 && { power }),
        ...(kind.task === 'barycenter' && weights && { weights }),
        ...(!isExact && { epsilon: size / ratio }),
      }
      const shares = kind.task === 'barycenter' ? (weights ?? Array(count).fill(1 / count)) : []
      return { problem, size, traits: traitsOf({ ...problem, weights: shares }, isExact ? NaN : ratio, forbiddenCost) }
    })
}

/** `cells` is the most that a measure has, but for the patches, which `isSmall` leaves out. */
export const hardProblems = (kinds, { cells = 12, ratios = decades(-4, 9), inputs = 4, isSmall = false } = {}) =>
  fc.noBias(
    fc.tuple(fc.constantFrom(...kinds), weighted([1, fc.constant(1)], [15, upTo(2, inputs)])).chain(([kind, count]) => {
      const scenes = weighted(
        [9, positioned(kind, count, cells)],
        [isSmall ? 0 : 1, positioned(kind, count, 3 * cells)],
        [3, onMatrix(kind, count, cells)],
        [4, walled(kind, count, cells)],
        [isSmall ? 0 : 3, patches(kind.task === 'barycenter' ? count : 2, upTo(6, 12), upTo(1, 3))],
      )
      return withSettings(kind, count, scenes, ratios)
    }),
  )

export const withoutForbiddenMoves = (problems) =>
  problems.filter(({ traits }) => !traits.some((trait) => /moves/.test(trait)))

/** The same cloud in a tiny unit. By default its squared distances underflow. */
export const shrunk = ({ support: { points }, power = 2, epsilon, ...rest }, unit = 1e-160) => ({
  ...rest,
  power,
  support: { points: points.map((point) => point.map((x) => x * unit)) },
  epsilon: power < 2 ? epsilon * unit ** power : epsilon,
})

/** A few of the usual hard masses, spread over a long axis as steps, bumps or sticks. */
const alongAxis = (length) =>
  fc.tuple(upTo(2, 12).chain(hardMasses), fc.constantFrom(0, 0.02, 0.2, 5), real).map(([levels, width, shift]) =>
    normalized(
      Array.from({ length }, (_, i) => {
        const place = (levels.length * i) / length
        const offset = (place % 1) - shift
        const share = width ? Math.exp(-((offset / width) ** 2)) : +(Math.abs(offset) * length <= levels.length)
        return levels[Math.floor(place)] * share
      }),
    ),
  )

/** Long enough for the banded kernel, and for the step along the line. */
export const longLines = (kinds) =>
  fc.noBias(
    fc.tuple(fc.constantFrom(...kinds), upTo(100, 180), upTo(2, 3)).chain(([kind, length, count]) => {
      const scenes = fc
        .tuple(axis(length), exactly(kind.task === 'barycenter' ? count : 2, alongAxis(length)))
        .map(([xs, measures]) => ({ support: { axes: [xs] }, measures, size: 1 }))
      return withSettings(kind, count, scenes, decades(3.4, 6))
    }),
  )

/** Grids so much finer than √ε that the solve starts on a coarser one. */
export const fineGrids = (kinds) =>
  fc.noBias(
    fc
      .constantFrom(...kinds)
      .chain((kind) => withSettings(kind, 2, patches(2, upTo(128, 140), upTo(100, 128)), decades(1, 3.6))),
  )
