// The usual ways to lay interpolations out: a strip for two inputs, a triangle for three and a square for four.
import { emptyPixels, type Pixels } from './pixels.js'

export interface Frame {
  readonly weights: readonly number[]
  /** Its top left corner, in frames. */
  readonly row: number
  readonly column: number
}

export const frameCount = (inputs: number, side: number): number =>
  inputs === 2 ? side : inputs === 3 ? (side * (side + 1)) / 2 : side * side

/** In reading order, with `side` frames along each side and the inputs at the corners. */
export function framesOf(inputs: number, side: number): Frame[] {
  const steps = (count: number) => Array.from({ length: count }, (_, i) => i)
  const last = side - 1
  if (inputs === 2) return steps(side).map((j) => ({ weights: [1 - j / last, j / last], row: 0, column: j }))
  return steps(side).flatMap((i) =>
    inputs === 3
      ? steps(i + 1).map((j) => ({
          weights: [last - i, i - j, j].map((part) => part / last),
          row: i,
          column: j + (last - i) / 2,
        }))
      : steps(side).map((j) => ({
          weights: [last - i, i].flatMap((down) => [last - j, j].map((across) => (down * across) / last ** 2)),
          row: i,
          column: j,
        })),
  )
}

/** The frames' numbers for an animation: along a strip, or once round the edge. */
export function tourOf(frames: readonly Frame[]): number[] {
  const corners = [[0], [0, 1], [0, 1, 2, 0], [0, 1, 3, 2, 0]][Math.min(frames[0].weights.length, 4) - 1]
  if (corners.length <= 2 || frames.length === 1) return [...frames.keys()]
  return corners.slice(1).flatMap((to, leg) => {
    const from = corners[leg]
    const isOnLeg = ({ weights }: Frame) =>
      weights[from] > 0 && weights.every((w, k) => w === 0 || k === from || k === to)
    return [...frames.keys()]
      .filter((i) => isOnLeg(frames[i]))
      .sort((i, j) => frames[i].weights[to] - frames[j].weights[to])
  })
}

/** Rows and columns of cells that the frames take, and a way to copy each onto them. A cell has `depth` numbers. */
export function sheetFor(frames: readonly Frame[], [height, width]: readonly number[], depth = 1) {
  const extent = (place: (frame: Frame) => number) =>
    1 + frames.reduce((most, frame) => Math.max(most, place(frame)), 0)
  const shape = [height * extent(({ row }) => row), width * extent(({ column }) => column)]
  function paste(
    sheet: { set(values: ArrayLike<number>, at: number): void },
    values: Float64Array | Pixels['data'],
    i: number,
  ) {
    const [top, left] = [height * frames[i].row, Math.floor(width * frames[i].column)]
    for (let y = 0; y < height; y++)
      sheet.set(values.subarray(depth * y * width, depth * (y + 1) * width), depth * ((top + y) * shape[1] + left))
  }
  return { shape, paste }
}

/** `backdrop` is red, green, blue and alpha. */
export function sheetOf(frames: readonly Frame[], pictures: readonly Pixels[], backdrop: readonly number[]): Pixels {
  const { shape, paste } = sheetFor(frames, [pictures[0].height, pictures[0].width], 4)
  const sheet = emptyPixels(shape[1], shape[0])
  for (let at = 0; at < sheet.data.length; at += 4) sheet.data.set(backdrop, at)
  pictures.forEach(({ data }, i) => paste(sheet.data, data, i))
  return sheet
}
