import type { Scalar } from './workspace.js'

/** An executor that runs on the CPU knows a reduction's value at once. */
export interface HostScalar extends Scalar {
  readonly value: number
}

export const hostScalar = (value: number): HostScalar => ({ kind: 'scalar', value })

export const readHostScalars = (scalars: readonly HostScalar[]): number[] => scalars.map(({ value }) => value)

/** Of fields held as float64 logarithms. */
export const roundingOfLogs = (magnitude: number): number => 2 * Number.EPSILON * (16 + magnitude)
