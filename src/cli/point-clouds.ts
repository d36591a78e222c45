import { describeShape, type ReadOptions } from '../io/array.js'
import { about, readArray } from '../io/files.js'
import { accepted, invalid } from '../measures/errors.js'
import { namedNormalize, type Measure } from '../measures/measure.js'
import { cloud, type Cloud } from '../measures/support.js'
import { tabulate } from '../measures/vectors.js'

export interface CloudFlags extends ReadOptions {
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
export function readCloud(path: string, flags: CloudFlags): Measure<Cloud> {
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
