import { describeShape } from '../io/array.js'
import { about, readArray } from '../io/files.js'
import { accepted, invalid } from '../measures/errors.js'
import { namedNormalize, type Measure } from '../measures/measure.js'
import { cloud, type Cloud } from '../measures/support.js'
import { tabulate } from '../measures/vectors.js'
import type { InputFlags } from './flags.js'

export interface CloudFlags extends InputFlags {
  readonly points?: boolean
  /** A column's name, or its number counting from 1. */
  readonly mass?: string
}

/** −1 if every column is a coordinate. */
function massColumn(columns: number, names: readonly string[] | undefined, { mass }: CloudFlags): number {
  const lowered = names?.map((name) => name.toLowerCase()) ?? []
  if (mass === undefined) return lowered.findIndex((name) => /^(mass|masses|weight|weights)$/.test(name))
  const column = /^\d+$/.test(mass) ? Number(mass) - 1 : lowered.indexOf(mass.toLowerCase())
  if (column < 0 || column >= columns) {
    invalid(`it has no column "${mass}" for --mass; its columns are ${names?.join(', ') ?? `1 to ${columns}`}`)
  }
  return column
}

/** A table with a point in each row. Points weigh the same unless a column holds their masses. */
function readCloud(path: string, flags: CloudFlags): Measure<Cloud> {
  const { shape, values, kind, names } = readArray(path, flags)
  return about(path, () => {
    if (kind === 'image' || shape.length > 2)
      invalid(
        `--points needs a table with a point in each row, but it is ${kind === 'image' ? 'an image' : describeShape(shape)}`,
      )
    const [count, columns = 1] = shape
    const column = massColumn(columns, names, flags)
    if (column >= 0 && columns === 1) invalid('it has masses and no coordinates')
    const points = Array.from({ length: count }, (_, i) =>
      values.subarray(i * columns, (i + 1) * columns).filter((_, j) => j !== column),
    )
    const masses = namedNormalize(
      'mass',
      tabulate(count, (i) => (column < 0 ? 1 : values[i * columns + column])),
    )
    return { support: accepted(cloud(points)), masses }
  })
}

export function readClouds(files: readonly string[], flags: CloudFlags): Measure<Cloud>[] {
  if (flags.extents) invalid('points carry their own coordinates; leave --extents out')
  const clouds = files.map((file) => readCloud(file, flags))
  const dimensions = clouds.map(({ support }) => support.dimension)
  const odd = dimensions.findIndex((dimension) => dimension !== dimensions[0])
  if (odd >= 0)
    invalid(
      `${files[0]} has ${dimensions[0]} coordinates a point but ${files[odd]} has ${dimensions[odd]}; if a column holds masses, name it "mass"`,
    )
  return clouds
}

export function checkNoCloudFlags({ mass }: CloudFlags): void {
  if (mass !== undefined) invalid('--mass names a column of a point cloud; add --points')
}
