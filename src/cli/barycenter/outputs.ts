// Writing frames: as numbers, as a picture in the inputs' style, as an animation or as a plot.
import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import { describeShape, type NdArray } from '../../io/array.js'
import { openOutput, type Output } from '../../io/arrays.js'
import { about, checkWritable, readBytes, writeWhole } from '../../io/files.js'
import { encodeGif, isOurGif, MAX_GIF_SIDE } from '../../io/gif.js'
import { encodePixels } from '../../io/png.js'
import { atFullBrightness, laidOut, stacked } from '../../io/strip.js'
import { invalid, refusalOf } from '../../measures/errors.js'
import { namedNormalize, type Measure } from '../../measures/measure.js'
import { shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { tabulate } from '../../measures/vectors.js'
import { sheetOf, tourOf, type Frame } from '../../pictures/layout.js'
import type { Pixels } from '../../pictures/pixels.js'
import { plotOf, type Series } from '../../pictures/plot.js'
import { backdropOf, greyStyleOf, painted, type Painting } from '../../pictures/style.js'
import { shaded } from '../../pictures/volume.js'
import { complain, type Terminal } from '../terminal.js'
import type { Flags } from './flags.js'
import type { Scene } from './scene.js'

export type Solved = Frame & Painting

export interface Destination {
  /** How the masses are arranged, for the file or for a report. */
  readonly kind: Output['kind']
  /** Whether it shows the inputs' colours. */
  readonly isPainted?: boolean
  /** Gives the names of the files. */
  write(frames: readonly Solved[]): string[] | Promise<string[]>
}

/** An animation takes about this long from one input to the next, and rests at each. */
const [LEG_MILLISECONDS, REST_MILLISECONDS, SHORTEST_MILLISECONDS] = [1200, 700, 40]

/** With positions, a table has a column for each frame. */
function inColumns(arrays: readonly NdArray[]): NdArray {
  const [[{ shape, axes }], count] = [arrays, arrays.length]
  const values = tabulate(shape[0] * count, (cell) => arrays[cell % count].values[Math.floor(cell / count)])
  return {
    shape: [shape[0], count],
    values,
    axes,
    names: count === 1 ? ['mass'] : arrays.map((_, i) => `frame ${i + 1}`),
  }
}

export function arranged({ asWritten }: Scene, frames: readonly Solved[], kind: Output['kind']): NdArray {
  const arrays = frames.map(({ masses }) => asWritten(masses))
  const [{ shape, axes, affine }] = arrays
  if (kind === 'table' && shape.length === 1 && axes?.[0]) return inColumns(arrays)
  if (arrays.length === 1) return arrays[0]
  if (kind === 'array' || shape.length > 2) return { ...stacked(arrays), axes: [undefined, ...(axes ?? [])], affine }
  return laidOut(frames, kind === 'image' ? arrays.map(atFullBrightness) : arrays)
}

function painterOf({ measures, styles = measures.map(({ masses }) => greyStyleOf(masses)) }: Scene) {
  return shapeOf(measures[0].support).length === 3
    ? {
        paint: ({ masses, shape }: Solved) => shaded(namedNormalize('masses', masses), shape),
        backdrop: [255, 255, 255, 255],
      }
    : { paint: (frame: Solved) => painted(styles, frame), backdrop: backdropOf(styles) }
}

function writeGif(path: string, frames: readonly Solved[], pictures: readonly Pixels[], side = 2) {
  const moving = Math.max(SHORTEST_MILLISECONDS, LEG_MILLISECONDS / (side - 1))
  const shots = tourOf(frames).map((i) => ({
    pixels: pictures[i],
    milliseconds: frames[i].weights.includes(1) ? REST_MILLISECONDS : moving,
  }))
  about(path, () => writeWhole(path, encodeGif(shots)))
}

/** The animation's name beside a sheet, unless that would cost a file which this command did not write. */
function besideSheet(terminal: Terminal, sheet: string, files: readonly string[]): string | undefined {
  const path = sheet.replace(/png$/i, 'gif')
  try {
    checkWritable(path, files)
    if (existsSync(path) && !isOurGif(readBytes(path, 2 ** 30))) invalid('it is there already, and is left alone')
    return path
  } catch (thrown) {
    complain(terminal, `no animation goes to ${path}: ${refusalOf(thrown).message}`)
    return undefined
  }
}

/** Along the files' positions, or `--extents`, or else by bin number. */
function toPlot(
  path: string,
  { measures, names, support, asWritten }: Scene,
  { extents, cost }: Flags,
): Destination['write'] {
  const [axis] = asWritten(new Float64Array(sizeOf(support))).axes ?? []
  const [first, last] = extents?.[shapeOf(support).findIndex((length) => length > 1) % extents.length] ?? []
  function seriesOf(name: string, { support: { axes }, masses }: Measure<Grid>): Series {
    if (axis && cost === undefined) return { name, positions: axes[0], masses }
    const positions = tabulate(masses.length, (i) =>
      first === undefined ? i : first + ((last - first) * i) / (masses.length - 1),
    )
    return first > last
      ? { name, positions: positions.reverse(), masses: masses.toReversed() }
      : { name, positions, masses }
  }
  return (frames) => {
    const results = frames.map(({ masses, weights }) => ({
      ...seriesOf('their barycenter', { support, masses }),
      weights,
    }))
    about(path, () =>
      writeWhole(
        path,
        plotOf(
          measures.map((input, k) => seriesOf(names[k], input)),
          results,
          axis?.name,
        ),
      ),
    )
    return [path]
  }
}

/** Checks now that the result can go to `--out`, so that no solve is wasted. */
export function openDestination(terminal: Terminal, path: string, scene: Scene, flags: Flags): Destination {
  const [shape, extension] = [shapeOf(scene.support), extname(path).toLowerCase()]
  const { files } = scene
  const isPicture = shape.length === 2 || (shape.length === 3 && Math.min(...shape) > 1)
  const isPainted = extension === '.gif' || (extension === '.png' && isPicture && flags.background !== undefined)
  if (!isPainted && extension !== '.svg') {
    const output = openOutput(path, scene.asWritten(new Float64Array(sizeOf(scene.support))), files, ['.gif', '.svg'])
    return {
      kind: output.kind,
      write: (frames) => output.write(arranged(scene, frames, output.kind)).then(() => [path]),
    }
  }
  about(path, () => {
    const result = `the result is ${describeShape(shape)}`
    if (!isPainted && shape.filter((length) => length > 1).length > 1)
      invalid(`a plot is for histograms, and ${result}; write a .png or .npy file`)
    if (isPainted && !isPicture)
      invalid(`an animation is for pictures and volumes, and ${result}; write an .svg or .npy file`)
    if (extension === '.gif' && Math.max(...shape) > MAX_GIF_SIDE)
      invalid(`a GIF has ${MAX_GIF_SIDE} pixels a side at most, and ${result}`)
    checkWritable(path, files)
  })
  if (!isPainted) return { kind: 'array', write: toPlot(path, scene, flags) }

  const isAnimated = flags.frames !== undefined && Math.max(...shape) <= MAX_GIF_SIDE
  const gif = extension === '.gif' ? path : isAnimated ? besideSheet(terminal, path, files) : undefined
  const { paint, backdrop } = painterOf(scene)
  function write(frames: readonly Solved[]) {
    const pictures = frames.map(paint)
    if (gif !== path) about(path, () => writeWhole(path, encodePixels(sheetOf(frames, pictures, backdrop))))
    if (gif) writeGif(gif, frames, pictures, flags.frames)
    return [...new Set([path, gif ?? path])]
  }
  return { kind: extension === '.png' ? 'image' : 'array', isPainted, write }
}
