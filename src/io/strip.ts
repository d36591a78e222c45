import { extremes, tabulate } from '../measures/vectors.js'
import type { NdArray } from './array.js'

/** Frames of one shape along a new first axis. */
export function stacked(frames: readonly NdArray[]): NdArray {
  const size = frames[0].values.length
  const values = new Float64Array(frames.length * size)
  frames.forEach((frame, i) => values.set(frame.values, i * size))
  return { shape: [frames.length, ...frames[0].shape], values }
}

/** Pictures from left to right. Frames of one axis become rows instead. */
export function sideBySide(frames: readonly NdArray[]): NdArray {
  if (frames[0].shape.length === 1) return stacked(frames)
  const [height, width] = frames[0].shape
  const total = frames.length * width
  const values = tabulate(height * total, (cell) => {
    const [row, column] = [Math.floor(cell / total), cell % total]
    return frames[Math.floor(column / width)].values[row * width + (column % width)]
  })
  return { shape: [height, total], values }
}

/** Scaled so that its greatest value is 1: one peaked frame should not turn the others black. */
export function atFullBrightness({ shape, values }: NdArray): NdArray {
  const [, greatest] = extremes(values)
  return { shape, values: values.map((value) => value / greatest) }
}
