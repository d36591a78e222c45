import { sumOver } from '../../measures/vectors.js'
import type { VectorRequest } from './vector.js'

export type Rows = readonly (readonly number[])[]

/** The cells of a grid, with the last axis fastest. */
export const pointsOfGrid = (axes: Rows): Rows =>
  axes.reduce<Rows>((points, axis) => points.flatMap((point) => axis.map((x) => [...point, x])), [[]])

export function costMatrix({ axes = [], points = pointsOfGrid(axes), cost }: VectorRequest['support']): Rows {
  return cost ?? points.map((x) => points.map((y) => sumOver(x.length, (axis) => (x[axis] - y[axis]) ** 2)))
}

export const transposed = (matrix: Rows): Rows => matrix[0].map((_, j) => matrix.map((row) => row[j]))

export const mapEntries = (matrix: Rows, change: (entry: number) => number): Rows =>
  matrix.map((row) => row.map((entry) => change(entry)))
