// The files as measures on one grid, with what it takes to paint a result like them.
import { describeShape } from '../../io/array.js'
import { readPixels } from '../../io/files.js'
import { invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import { checkCells, type Grid } from '../../measures/support.js'
import { productOf } from '../../measures/vectors.js'
import { describeBackground, inkOf, takenWhole, type BackgroundChoice, type Ink } from '../../pictures/ink.js'
import { canvasFor, resampled, type Size } from '../../pictures/resample.js'
import { stylesOf, type Style } from '../../pictures/style.js'
import { checkMasses, measuresOf, readLayers, type Layer } from '../inputs.js'
import type { Terminal } from '../terminal.js'
import type { Flags } from './flags.js'

export interface Scene {
  readonly measures: readonly Measure<Grid>[]
  readonly names: readonly string[]
  /** If all are pictures whose background was sought. */
  readonly styles?: readonly Style[]
  /** What was made of the files, a line each. */
  readonly notes: readonly string[]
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

function readPicture(name: string, choice: BackgroundChoice, size: Size = Infinity): Source | undefined {
  const pixels = readPixels(name)
  if (!pixels) return undefined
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
    return { ...source, shape: canvas, values, ink }
  })
}

const listed = (names: readonly string[]) =>
  names.length > 3 ? `${names[0]} and ${names.length - 1} more` : names.join(', ')

/** Files of which the same is to be said share a line. */
function notesOn(sources: readonly Source[]): string[] {
  const groups = new Map<string, string[]>()
  for (const { name, original, shape, ink } of sources) {
    const [before, after] = [original, shape].map(describeShape)
    const isCropped =
      ink?.background.kind === 'none' && Math.abs(Math.log((original[0] * shape[1]) / (original[1] * shape[0]))) > 0.03
    const parts = [
      ink && `${describeBackground(ink.background)} (see --background)`,
      before !== after && `${isCropped ? 'cropped and scaled' : 'scaled'} from ${before} to ${after} (see --size)`,
    ].filter(Boolean)
    if (parts.length > 0) groups.set(parts.join(', '), [...(groups.get(parts.join(', ')) ?? []), name])
  }
  return [...groups].map(([note, names]) => `${listed(names)}: ${note}`)
}

export function readScene(terminal: Terminal, files: readonly string[], flags: Flags, longestSide?: number): Scene {
  const { background, stack } = flags
  const read = files.flatMap((file): Source | Source[] => {
    const picture = background && !stack ? readPicture(file, background, flags.size ?? longestSide) : undefined
    return picture ?? readLayers(terminal, file, flags).map((layer) => ({ ...layer, original: layer.shape }))
  })
  const size = sizeFor(read, flags.size, longestSide)
  const sources = size === undefined ? matched(read, flags) : fitted(matched(read, flags), size)
  const measures = measuresOf(sources, flags, true)
  const inks = sources.flatMap(({ ink }) => ink ?? [])
  return {
    measures,
    names: sources.map(({ name }) => name),
    styles: inks.length === sources.length ? stylesOf(inks) : undefined,
    notes: notesOn(sources),
  }
}
