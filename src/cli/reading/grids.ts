// Layers to measures on grids, and a result back to the order and the names of the files.
import { describeShape, type Axis, type NdArray } from '../../io/array.js'
import { about } from '../../io/files.js'
import { accepted, invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import { indexAlong } from '../../measures/positions.js'
import { grid, regularGrid, shapeOf, type Grid } from '../../measures/support.js'
import { extremes, productOf, sameNumbers, tabulate } from '../../measures/vectors.js'
import type { InputFlags } from '../flags.js'
import { bent, checkPeriodCount, massesFrom } from './as-given.js'
import type { Layer } from './layers.js'

export interface Gridded {
  readonly measures: readonly Measure<Grid>[]
  /** Where a barycenter of them lies. */
  readonly support: Grid
  /** Masses on `support`, as the first file would have them. */
  asWritten(masses: Float64Array): NdArray
}

export function checkMasses({ name, shape, values }: Layer): void {
  let bad = 0
  while (bad < values.length && values[bad] >= 0 && values[bad] < Infinity) bad++
  if (bad === values.length) return
  const position = shape.map((_, axis) => indexAlong(shape, axis)(bad)).join(', ')
  const advice = Number.isNaN(values[bad])
    ? 'to count it as 0, add --missing-as-zero'
    : 'a mass must be finite and not negative'
  invalid(`${name}: the value at [${position}], counting from 0, is ${values[bad]}; ${advice}`)
}

function massesOf(layer: Layer, flags: InputFlags): Float64Array {
  checkMasses(layer)
  return about(layer.name, () => massesFrom('it', layer.values, flags))
}

const falls = ({ positions }: Axis) => positions[0] > positions[positions.length - 1]

const rising = (axis: Axis) => (falls(axis) ? axis.positions.toReversed() : axis.positions)

/** Turned round along the axes that fall. */
const turned = (values: Float64Array, shape: readonly number[], axes: readonly Axis[]) =>
  axes.reduce((source, axis, a) => {
    const [length, stride] = [shape[a], productOf(shape.slice(a + 1))]
    return falls(axis)
      ? source.map((_, cell) => source[cell + (length - 1 - 2 * (Math.floor(cell / stride) % length)) * stride])
      : source
  }, values)

function checkOneSize(layers: readonly Layer[], mayBeClouds: boolean): void {
  const [{ name, shape }] = layers
  const spanned = (lengths: readonly number[]) => describeShape(lengths.filter((length) => length > 1))
  const odd = layers.find(
    (layer) =>
      spanned(layer.shape) !== spanned(shape) ||
      (layer.shape.length === shape.length && describeShape(layer.shape) !== describeShape(shape)),
  )
  if (!odd) return
  const areClouds =
    mayBeClouds && [shape, odd.shape].every((lengths) => lengths.length === 2 && lengths[1] === shape[1])
  const sizes = `${name} is ${describeShape(shape)} but ${odd.name} is ${describeShape(odd.shape)}`
  invalid(`${sizes}; all must have one size${areClouds ? ', unless they are clouds, for --points' : ''}`)
}

/** Square cells, or those of `--extents`. A falling extent is a mirror image, which changes no distance. */
function evenGrid({ name, shape }: Layer, extents: InputFlags['extents']): Grid {
  if (extents && extents.length !== 1 && extents.length !== shape.length)
    invalid(
      `--extents has ${extents.length} pairs, but ${name} has ${shape.length} axes; give one pair, or one an axis`,
    )
  return accepted(regularGrid(shape, extents && shape.map((_, axis) => extremes(extents[axis % extents.length]))))
}

/** With periods and no extents, the cells of each circle go round it evenly, and straight axes have the first one's step. */
function roundGrid(layer: Layer, flags: InputFlags): Grid {
  const [{ shape }, { extents, periods = [] }] = [layer, flags]
  const first = periods.findIndex(Boolean)
  if (extents || first < 0) return bent(evenGrid(layer, extents), flags)
  checkPeriodCount(flags, shape.length)
  const stepped = (a: number) => (periods[a] ? a : first)
  const axes = shape.map((length, a) => tabulate(length, (i) => (i * (periods[stepped(a)] ?? 1)) / shape[stepped(a)]))
  return bent(accepted(grid(axes)), flags)
}

/** A barycenter's axis may have this many cells, or twice the longest input's. */
const ROOMY = 4096

/** Even steps over all of several axes, as fine as the finest usual step. It keeps their points where they share a lattice. Of a circle it covers the whole. */
function axisOver(axes: readonly Float64Array[], dimension: number, period = 0): Float64Array {
  if (axes.every((axis) => sameNumbers(axis, axes[0]))) return axes[0]
  const [first, greatest] = extremes(axes.flatMap((axis) => extremes(axis)))
  const last = period ? first + period : greatest
  const usualStep = (axis: Float64Array) =>
    axis
      .subarray(1)
      .map((x, i) => x - axis[i])
      .sort()[(axis.length - 1) >> 1] ?? Infinity
  const most = Math.max(ROOMY ** (1 / dimension), 2 * Math.max(...axes.map((axis) => axis.length)))
  const steps = Math.max(1, Math.round(Math.min((last - first) / Math.min(...axes.map(usualStep)), most)))
  const even = tabulate(period ? steps : steps + 1, (i) => first + ((last - first) * i) / steps)
  // Short decimals, unless the positions differ in their last digits alone.
  const tidy = even.map((x) => Number(x.toPrecision(14)))
  return tidy.every((x, i) => i === 0 || x > tidy[i - 1]) ? tidy : Float64Array.from(new Set(even))
}

interface Placed extends Layer {
  readonly axes: readonly Axis[]
}

const hasPositions = (layer: Layer): layer is Placed =>
  layer.axes !== undefined && layer.axes.length === layer.shape.length && layer.axes.every(Boolean)

function byPositions(layers: readonly Layer[], placed: readonly Placed[], flags: InputFlags): Gridded {
  const [first] = placed
  const odd = placed.find(({ shape }) => shape.length !== first.shape.length)
  if (odd)
    invalid(
      `${first.name} is ${describeShape(first.shape)} but ${odd.name} is ${describeShape(odd.shape)}; all must have as many axes`,
    )
  const frameOf = ({ affine }: Layer) => String(affine?.flat().map((entry) => Math.round(100 * entry)))
  const askew = placed.find((layer) => frameOf(layer) !== frameOf(first))
  if (askew)
    invalid(
      `${first.name} and ${askew.name} are turned or placed differently in space; resample one, or give --extents to lay them cell on cell`,
    )

  const gridOf = (axes: readonly Float64Array[]) => bent(accepted(grid(axes)), flags)
  const support = gridOf(
    first.axes.map((_, a) =>
      axisOver(
        placed.map(({ axes }) => rising(axes[a])),
        first.axes.length,
        flags.periods?.[a] ?? 0,
      ),
    ),
  )
  const shape = shapeOf(support)
  const common = first.axes.map((axis, a) => ({
    ...axis,
    positions: falls(axis) ? support.axes[a].toReversed() : support.axes[a].slice(),
  }))
  function axesOf(layer: Layer): readonly Axis[] {
    if (hasPositions(layer)) return layer.axes
    // Such as a result that was written without its positions.
    const lent = [common, first.axes].find(
      (axes) => describeShape(axes.map(({ positions }) => positions.length)) === describeShape(layer.shape),
    )
    return (
      lent ??
      invalid(
        `${first.name} is ${describeShape(first.shape)} with positions, but ${layer.name} is ${describeShape(layer.shape)} with none; give it positions, or the same size`,
      )
    )
  }
  const measures = layers.map((layer) => {
    const axes = axesOf(layer)
    const isCommon = axes.every((axis, a) => sameNumbers(rising(axis), support.axes[a]))
    return {
      support: isCommon ? support : gridOf(axes.map(rising)),
      masses: turned(massesOf(layer, flags), layer.shape, axes),
    }
  })
  return {
    measures,
    support,
    asWritten: (masses) => ({ shape, values: turned(masses, shape, common), axes: common, affine: first.affine }),
  }
}

/** Under a cost matrix cells are only counted. `columns` is how many it has. */
function byCount(layers: readonly Layer[], columns: number, flags: InputFlags): Gridded {
  if (flags.periods) invalid('--cost takes the place of positions; leave --periods out')
  const measures = layers.map((layer) => ({ support: evenGrid(layer, undefined), masses: massesOf(layer, flags) }))
  const [{ shape, values, axes }] = layers
  if (values.length === columns)
    return { measures, support: measures[0].support, asWritten: (masses) => ({ shape, values: masses, axes }) }
  return {
    measures,
    support: accepted(regularGrid([columns])),
    asWritten: (masses) => ({ shape: [columns], values: masses }),
  }
}

/** Files with positions lie where they say, unless `--extents` overrules them. All others must have one size. */
export function gridded(
  layers: readonly Layer[],
  flags: InputFlags,
  costColumns?: number,
  mayBeClouds = false,
): Gridded {
  if (costColumns !== undefined) return byCount(layers, costColumns, flags)
  const placed = layers.filter(hasPositions)
  if (placed.length > 0 && !flags.extents) return byPositions(layers, placed, flags)
  checkOneSize(layers, mayBeClouds)
  const support = roundGrid(layers[0], flags)
  return {
    measures: layers.map((layer) => ({ support, masses: massesOf(layer, flags) })),
    support,
    asWritten: (values) => ({ shape: layers[0].shape, values }),
  }
}
