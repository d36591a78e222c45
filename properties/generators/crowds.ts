// Supports and inputs large enough for the kernels' shortcuts. So many numbers come from a seed, and do not shrink.
import fc from 'fast-check'
import { between, decades, normalized } from './numbers.js'

const upTo = (min: number, max: number) => fc.integer({ min, max })
const seeds = upTo(1e6, 2e9).map((state) => () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647)
const listOf = (length: number, entry) => Array.from({ length }, (_, i) => entry(i))

/** Spread evenly, in clumps with copies among them, or on a thin shell. */
const SCATTERS = [
  (random, dimension) => listOf(dimension, random),
  (random, dimension) => listOf(dimension, () => (Math.floor(3 * random()) + Math.round(8 * random() ** 4) / 20) / 2.4),
  (random, dimension) => {
    const direction = listOf(dimension, () => random() - 0.5)
    return direction.map((x) => 0.5 + (x / Math.hypot(...direction)) * (0.45 + 0.05 * random()))
  },
]

export const crowd = (dimension: number, counts: fc.Arbitrary<number>) =>
  fc
    .tuple(seeds, counts, fc.constantFrom(...SCATTERS))
    .map(([random, count, scatter]) => ({ points: listOf(count, () => scatter(random, dimension)) }))

const fineGrid = (dimension: number, lengths: fc.Arbitrary<number>) =>
  fc
    .tuple(seeds, fc.array(lengths, { minLength: dimension, maxLength: dimension }), fc.constantFrom(0, 0.9))
    .map(([random, shape, jitter]) => ({
      axes: shape.map((length) => listOf(length, (i) => (i + jitter * random()) / length)),
    }))

const moved = (place, scale, shift) =>
  place.axes
    ? { axes: place.axes.map((axis) => axis.map((x) => scale * x + shift)) }
    : { points: place.points.map((point) => point.map((x) => scale * x + shift)) }

/** Rows and columns of one kind, the columns perhaps smaller and off to one side. `lengths` is in units of √ε. */
const twoOf = (kind: string, places: fc.Arbitrary<object>, lengths: fc.Arbitrary<number>, powers = [2]) =>
  fc
    .tuple(
      places,
      places,
      lengths,
      fc.constantFrom(1, 1, 0.3),
      fc.constantFrom(0, 0, 0.6, 1.5),
      fc.constantFrom(...powers),
    )
    .map(([rows, columns, length, scale, shift, power]) => ({
      kind,
      rows,
      columns: moved(columns, scale, shift),
      power,
      epsilon: length ** -power,
    }))

export const crowdedKernels = fc.noBias(
  fc.oneof(
    twoOf('a fine picture', fineGrid(2, upTo(70, 190)), decades(0, 1.4)),
    twoOf('a fine volume', fineGrid(3, upTo(30, 44)), decades(-1, 0.4)),
    twoOf('a crowded line', fc.oneof(fineGrid(1, upTo(1100, 5000)), crowd(1, upTo(1100, 3000))), decades(0, 2.7)),
    twoOf('a crowded plane', crowd(2, upTo(2100, 2600)), decades(0, 1.5)),
    twoOf('a crowded space', crowd(3, upTo(4000, 5000)), decades(0, 0.9)),
    upTo(2, 6).chain((dimension) =>
      twoOf('steep clouds', crowd(dimension, upTo(190, 700)), decades(1.5, 3), [2, 2, 1, 1.5]),
    ),
  ),
)

/**
 * Logarithms on `count` cells, one after another as in a solve: level, rough or sloping, with gaps, or a lone spike,
 * which shows single entries of K. Each later one drifts from the last, or leaps in a few cells.
 */
export const inputsOn = fc
  .tuple(seeds, fc.constantFrom(0, 3, 30, 400, 3000), fc.constantFrom(0, 0, 0.5, 1), between(0, 1))
  .map(([random, spread, gaps, roughness]) => (count: number) => {
    const spike = Math.floor(count * random())
    const logs = [
      listOf(count, (j) =>
        j !== spike && random() < gaps ? -Infinity : spread * (roughness * random() + (1 - roughness) * (j / count)),
      ),
    ]
    const steps = [
      () => 0,
      () => random(),
      () => 12 * random(),
      () => (random() < 0.02 ? 15 : -70 * random()),
      () => (random() < 0.05 ? 0 : -500),
    ]
    for (const step of steps) logs.push(logs.at(-1).map((log) => log + step()))
    return [...logs, logs.at(-1).with((spike + 1) % count, logs.at(-1)[spike])]
  })

/** Two measures on a cloud so crowded that its solves go through lattices and a coarser grid. */
export const crowdedValues = fc.noBias(
  fc.tuple(crowd(2, upTo(2100, 2200)), seeds, decades(1, 2.8)).map(([support, random, ratio]) => {
    const measures = [0, 1].map((axis) =>
      normalized(support.points.map((point) => (0.05 + point[axis] ** 2) * (0.5 + random()))),
    )
    return { problem: { task: 'ot', support, measures, epsilon: 2 / ratio }, size: 2, traits: [] }
  }),
)
