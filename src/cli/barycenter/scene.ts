// The files as measures on one grid, with what it takes to paint a result like them.
import { describeShape, type Axis } from '../../io/array.js'
import { isEven } from '../../io/tables/patterns.js'
import { invalid } from '../../measures/errors.js'
import { checkCells } from '../../measures/support.js'
import { productOf, tabulate } from '../../measures/vectors.js'
import { describeBackground, inkOf, takenWhole, type BackgroundChoice, type Ink } from '../../pictures/ink.js'
import type { Pixels } from '../../pictures/pixels.js'
import { canvasFor, resampled, type Placement, type Size } from '../../pictures/resample.js'
import { stylesOf, type Style } from '../../pictures/style.js'
import { checkMasses } from '../reading/grids.js'
import { layersIn, Reader, type Inputs } from '../reading/inputs.js'
import type { Layer } from '../reading/layers.js'
import type { Terminal } from '../terminal.js'
import type { Flags } from './flags.js'

export interface Scene extends Inputs {
  readonly names: readonly string[]
  /** If all are pictures whose background was sought. */
  readonly styles?: readonly Style[]
}

/** A pixel of a photograph weighs its brightness plus this. */
const PHOTOGRAPH_FLOOR = 0.1
/** Pixels are merged as they are read, while this many are left for each cell of the canvas, each way. */
const OVERSAMPLING = 3

interface Source extends Layer {
  /** As the file has it. The `shape` may be smaller. */
  readonly original: readonly number[]
  readonly ink?: Ink
}

const longestOf = (size: Size) => Math.max(...[size].flat())

function inked(name: string, pixels: Pixels, choice: BackgroundChoice, size: Size = Infinity): Source {
  const original = [pixels.height, pixels.width]
  const ink = inkOf(pixels, choice, Math.max(1, Math.floor(Math.min(...original) / (OVERSAMPLING * longestOf(size)))))
  if (!ink)
    invalid(`${name}: it is blank: nothing stands out from its background. To take it whole, add --background none`)
  return { name, original, shape: ink.shape, values: ink.amounts, ink }
}

/** Beside a photograph a drawing is one too, or its background would be torn across the canvas. */
function matched(sources: readonly Source[], { background, invert = false }: Flags): readonly Source[] {
  if (!sources.some(({ ink }) => ink?.background.kind === 'none')) return sources
  return sources.map((source) => {
    const ink = source.ink && takenWhole(source.ink, invert, background === 'none' ? 0 : PHOTOGRAPH_FLOOR)
    return ink ? { ...source, values: ink.amounts, ink } : source
  })
}

/** The size that was asked for; or for pictures, that of the largest within the limit. */
function sizeFor(sources: readonly Source[], asked: Size | undefined, limit: number | undefined): Size | undefined {
  if (asked !== undefined || limit === undefined || !sources.some(({ ink }) => ink)) return asked
  return Math.min(limit, Math.max(...sources.map(({ original }) => longestOf(original))))
}

/** The centres of the new cells, which must be even for merging to make sense. */
function movedAxis(name: string, axis: Axis, { length, cells }: Placement): Axis {
  const { positions } = axis
  if (positions.length > 2 && !isEven(positions))
    invalid(`--size merges even bins, but the positions of ${name} are uneven; leave it out`)
  const step = (positions[positions.length - 1] - positions[0]) / (positions.length - 1) || 1
  const [scale, offset] = [positions.length / length, Math.floor((cells - length) / 2)]
  return {
    ...axis,
    positions: tabulate(cells, (i) =>
      Number((positions[0] + step * ((i - offset + 0.5) * scale - 0.5)).toPrecision(14)),
    ),
  }
}

function fitted(sources: readonly Source[], size: Size): Source[] {
  const [first] = sources
  const odd = sources.find(({ shape }) => shape.length !== (typeof size === 'number' ? first.shape : size).length)
  if (odd && typeof size !== 'number')
    invalid(`--size has a width and a height, but ${odd.name} is ${describeShape(odd.shape)}; give one number`)
  if (odd)
    invalid(
      `${first.name} is ${describeShape(first.original)} but ${odd.name} is ${describeShape(odd.original)}; all must have as many axes`,
    )
  const { canvas, placements } = canvasFor(
    sources.map(({ original }) => original),
    size,
    first.ink?.background.kind === 'none',
  )
  checkCells('the canvas', productOf(canvas))
  return sources.map((source, k) => {
    // Averaging would hide a negative value.
    checkMasses(source)
    const moved = (plane: Float64Array) => resampled(plane, source.shape, placements[k])
    const values = moved(source.values)
    const ink = source.ink && { ...source.ink, shape: canvas, amounts: values, marks: source.ink.marks.map(moved) }
    const axes = source.axes?.map((axis, a) => axis && movedAxis(source.name, axis, placements[k][a]))
    return { ...source, shape: canvas, values, ink, axes, affine: undefined }
  })
}

function wordsOn({ original, shape, ink }: Source): string[] {
  const isCropped =
    ink?.background.kind === 'none' && Math.abs(Math.log((original[0] * shape[1]) / (original[1] * shape[0]))) > 0.03
  const scaling = `${isCropped ? 'cropped and scaled' : 'scaled'} to ${describeShape(shape)} (see --size)`
  return [
    ...(ink ? [`${describeBackground(ink.background)} (see --background)`] : []),
    ...(describeShape(original) === describeShape(shape) ? [] : [scaling]),
  ]
}

export async function readScene(
  terminal: Terminal,
  paths: readonly string[],
  flags: Flags,
  longestSide?: number,
): Promise<Scene> {
  const { background, weights, frames, stack } = flags
  const reader = new Reader(terminal, flags)
  const reads = await reader.read<Source>(paths, (count) => ({
    numbers: 12 + 3 * (weights || frames || stack ? 1 : count),
    picture: background && ((name, pixels) => inked(name, pixels, background, flags.size ?? longestSide)),
  }))
  const read = layersIn(reads).map((layer): Source => ({ original: layer.shape, ...layer }))
  const size = sizeFor(read, flags.size, flags.cost === undefined ? longestSide : undefined)
  const sources = size === undefined ? matched(read, flags) : fitted(matched(read, flags), size)
  let next = 0
  const fittedReads = reads.map((file) => {
    const layers = sources.slice(next, (next += file.layers.length))
    return { ...file, layers, reading: [...file.reading, ...wordsOn(layers[0])] }
  })
  const inks = sources.flatMap(({ ink }) => ink ?? [])
  return {
    // A painted result has its inputs' brightness, so there the totals are not lost.
    ...(await reader.finish(
      fittedReads,
      sources.filter(({ ink }) => !ink),
      true,
    )),
    names: sources.map(({ name }) => name),
    styles: inks.length === sources.length ? stylesOf(inks) : undefined,
  }
}
