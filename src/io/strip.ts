import { extremes } from '../measures/vectors.js'
import { sheetFor, type Frame } from '../pictures/layout.js'
import type { NdArray } from './array.js'

/** Frames of one shape along a new first axis. */
export function stacked(frames: readonly NdArray[]): NdArray {
  const size = frames[0].values.length
  const values = new Float64Array(frames.length * size)
  frames.forEach((frame, i) => values.set(frame.values, i * size))
  return { shape: [frames.length, ...frames[0].shape], values }
}

/** Pictures in their layout. Frames of one axis become rows instead. */
export function laidOut(layout: readonly Frame[], frames: readonly NdArray[]): NdArray {
  if (frames[0].shape.length === 1) return stacked(frames)
  const { shape, paste } = sheetFor(layout, frames[0].shape)
  const values = new Float64Array(shape[0] * shape[1])
  frames.forEach((frame, i) => paste(values, frame.values, i))
  return { shape, values }
}

/** Scaled so that its greatest value is 1: one peaked frame should not turn the others black. */
export function atFullBrightness({ shape, values }: NdArray): NdArray {
  const [, greatest] = extremes(values)
  return { shape, values: values.map((value) => value / greatest) }
}
