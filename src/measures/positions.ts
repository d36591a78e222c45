import type { Vector } from './checks.js'
import { shapeOf, sizeOf, type Cloud, type Grid } from './support.js'
import { productOf, tabulate } from './vectors.js'

/** A support whose cells have coordinates. */
export type Positioned = Grid | Cloud

export const dimensionOf = (support: Positioned): number =>
  support.kind === 'grid' ? support.axes.length : support.dimension

/** Maps a cell's number to its index along one axis. */
export function indexAlong(shape: readonly number[], axis: number): (cell: number) => number {
  const stride = productOf(shape.slice(axis + 1))
  const length = shape[axis]
  return (cell) => Math.floor(cell / stride) % length
}

/** Maps a cell's number to one of its coordinates. */
export function coordinateAlong(support: Positioned, axis: number): (cell: number) => number {
  if (support.kind === 'cloud') return (cell) => support.coordinates[cell * support.dimension + axis]
  const index = indexAlong(shapeOf(support), axis)
  return (cell) => support.axes[axis][index(cell)]
}

export const pointOf = (support: Positioned, cell: number): number[] =>
  Array.from({ length: dimensionOf(support) }, (_, axis) => coordinateAlong(support, axis)(cell))

/** Every value that one coordinate takes, perhaps with repeats. */
export const valuesAlong = (support: Positioned, axis: number): Vector =>
  support.kind === 'grid' ? support.axes[axis] : tabulate(sizeOf(support), coordinateAlong(support, axis))

/** A cell reaches halfway to its neighbours, and an end cell as far outwards as inwards. */
export function widthsOf(axis: Vector): Float64Array {
  const last = axis.length - 1
  if (last === 0) return Float64Array.of(1)
  return tabulate(axis.length, (i) => {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, last)]
    return (axis[after] - axis[before]) / (after - before)
  })
}

export function logCellVolumes(support: Grid): Float64Array {
  const logVolumes = new Float64Array(sizeOf(support))
  support.axes.forEach((axis, a) => {
    const logWidths = widthsOf(axis).map(Math.log)
    const index = indexAlong(shapeOf(support), a)
    for (let cell = 0; cell < logVolumes.length; cell++) logVolumes[cell] += logWidths[index(cell)]
  })
  return logVolumes
}
