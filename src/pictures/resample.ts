import { productOf } from '../measures/vectors.js'

/** Where an axis goes: it is stretched to `length` cells, and centred among `cells`. The rest is cut off, or left 0. */
export interface Placement {
  readonly length: number
  readonly cells: number
}

/** For each new cell, the old ones behind it and their shares: by area, or between neighbours when it is enlarged. */
function sharesOf(count: number, { length, cells }: Placement): [cell: number, share: number][][] {
  const [step, offset] = [count / length, Math.floor((cells - length) / 2)]
  return Array.from({ length: cells }, (_, i) => {
    if (i < offset || i >= offset + length) return []
    const width = Math.max(step, 1)
    const start = Math.min(Math.max((i - offset + 0.5) * step - width / 2, 0), count - width)
    const shares: [number, number][] = []
    for (let cell = Math.floor(start); cell < Math.min(start + width, count); cell++)
      shares.push([cell, (Math.min(cell + 1, start + width) - Math.max(cell, start)) / width])
    return shares
  })
}

/** The same density on other cells. */
export function resampled(
  values: Float64Array,
  shape: readonly number[],
  placements: readonly Placement[],
): Float64Array {
  return placements.reduce((source, placement, axis) => {
    const [count, { length, cells }] = [shape[axis], placement]
    if (length === count && cells === count) return source
    const inner = productOf(shape.slice(axis + 1))
    const outer = source.length / (count * inner)
    const target = new Float64Array(outer * cells * inner)
    const shares = sharesOf(count, placement)
    for (let line = 0; line < outer; line++)
      for (let i = 0; i < cells; i++)
        for (const [cell, share] of shares[i])
          for (let k = 0, to = (line * cells + i) * inner, from = (line * count + cell) * inner; k < inner; k++)
            target[to + k] += share * source[from + k]
    return target
  }, values)
}

/** The cells along the longest side, or along each axis. */
export type Size = number | readonly number[]

const scaledTo = (shape: readonly number[], scale: number) =>
  shape.map((length) => Math.max(1, Math.round(length * scale)))

/**
 * One canvas for shapes of any sizes, and each one's place on it, in its own proportions. With `fills` it has their mean
 * proportions, and they are cropped to it. Otherwise it has room for all of each.
 */
export function canvasFor(shapes: readonly (readonly number[])[], size: Size, fills = false) {
  const units = shapes.map((shape) => shape.map((length) => length / Math.max(...shape)))
  const proportions = units[0].map((_, axis) => {
    const lengths = units.map((unit) => unit[axis])
    return fills ? productOf(lengths.map((length) => length ** (1 / lengths.length))) : Math.max(...lengths)
  })
  const canvas = typeof size === 'number' ? scaledTo(proportions, size / Math.max(...proportions)) : size
  const placements = shapes.map((shape) => {
    const scales = shape.map((length, axis) => canvas[axis] / length)
    // A side that is out by its rounding alone fits.
    const own = scaledTo(shape, fills ? Math.max(...scales) : Math.min(...scales))
    return own.map((length, axis) => {
      const cells = canvas[axis]
      return { length: Math.abs(length - cells) <= cells / 50 ? cells : length, cells }
    })
  })
  return { canvas, placements }
}
