import { passLengths, type Geometry } from '../geometry/geometry.js'
import { sum } from '../measures/vectors.js'
import type { Scalar } from './workspace.js'

/** An executor that runs on the CPU knows a reduction's value at once. */
export interface HostScalar extends Scalar {
  readonly value: number
}

export const hostScalar = (value: number): HostScalar => ({ kind: 'scalar', value })

export const readHostScalars = (scalars: readonly HostScalar[]): number[] => scalars.map(({ value }) => value)

/**
 * Of fields held as float64 logarithms. Each pass of a product rounds a few numbers as large as the logarithms, and
 * adds up its terms one after another.
 */
export function roundingOfLogs(magnitude: number, geometry?: Geometry): number {
  const lengths = geometry ? passLengths(geometry) : [0]
  return (Number.EPSILON / 2) * (3 * (1 + lengths.length) * (24 + magnitude) + sum(lengths))
}
