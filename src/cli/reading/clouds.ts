import { describeShape, listed, type Contents } from '../../io/array.js'
import { nameOf, readArray } from '../../io/arrays.js'
import { about } from '../../io/files.js'
import { keyOf } from '../../io/tables/patterns.js'
import { columnCalled, titleOf } from '../../io/tables/table.js'
import { accepted, invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import { cloud, type Cloud } from '../../measures/support.js'
import { tabulate } from '../../measures/vectors.js'
import type { InputFlags } from '../flags.js'
import type { Terminal } from '../terminal.js'
import { notesOnTotals, tell, type Account } from './account.js'
import { bent, massesFrom } from './as-given.js'
import { readCost } from './cost.js'
import { expanded, split } from './layers.js'

export interface Clouds {
  readonly measures: readonly Measure<Cloud>[]
  /** Of the coordinates and then the masses, as the files have them. */
  readonly names: readonly string[]
  readonly files: readonly string[]
  /** For each file, what its measures are called. */
  readonly titles: readonly (readonly string[])[]
}

interface Column {
  readonly name?: string
  readonly number: number
  at(point: number): number
}

interface Points extends Account {
  readonly count: number
  readonly coordinates: readonly Column[]
  readonly masses?: Column
}

/** A table has chosen its own columns. An array's are chosen here, by number. */
function columnsOf({ shape: [, width = 1], values, names, massColumn }: Contents, flags: InputFlags) {
  const all = Array.from({ length: width }, (_, j): Column => ({
    name: names?.[j],
    number: j + 1,
    at: (i) => values[i * width + j],
  }))
  if (massColumn !== undefined) return { chosen: all, masses: all[massColumn] as Column | undefined }
  return {
    chosen: flags.columns?.map((word) => columnCalled(all, word, '--columns')) ?? all,
    masses: flags.mass === undefined ? undefined : columnCalled(all, flags.mass, '--mass'),
  }
}

/** A table with a point in each row. Points weigh the same unless a column holds their masses. */
function pointsOf(name: string, contents: Awaited<ReturnType<typeof readArray>>, flags: InputFlags): Points {
  const { shape, kind, format, names, reading = [] } = contents
  if (kind === 'image' || shape.length > 2)
    invalid(
      `--points needs a table with a point in each row, but it is ${kind === 'image' ? 'an image' : describeShape(shape)}`,
    )
  const { chosen, masses } = columnsOf(contents, flags)
  const coordinates = chosen.filter((column) => column !== masses)
  if (coordinates.length === 0) invalid('it has masses and no coordinates')
  const where = names ? listed(coordinates.map(titleOf)) : `${coordinates.length} dimensions`
  const words = [
    `${format} of ${shape[0]} points in ${where}`,
    masses ? `masses in ${titleOf(masses)}` : 'equal masses',
    ...reading,
  ]
  return { name, count: shape[0], coordinates, masses, reading: words, notes: [] }
}

/** With `--stack`, an array of three axes lists clouds of one length. */
function cloudsIn(name: string, contents: Awaited<ReturnType<typeof readArray>>, flags: InputFlags): Points[] {
  if (!flags.stack || contents.shape.length !== 3 || contents.kind === 'image') return [pointsOf(name, contents, flags)]
  return split(name, contents, 'rows').map(({ name, shape, values }) =>
    pointsOf(name, { ...contents, shape, values }, flags),
  )
}

const keysOf = ({ coordinates }: Points) => coordinates.map(({ name }) => keyOf(name ?? ''))

/** In the order of the model's, by name. Where either has no names, or they have none in common, by order. */
function matched(points: Points, model: Points): Points {
  const [own, wanted] = [keysOf(points), keysOf(model)]
  const describe = ({ name, coordinates }: Points, keys: string[]) =>
    `${name} has ${keys.length} coordinates a point${keys[0] ? ` (${listed(coordinates.map(titleOf))})` : ''}`
  const both = `${describe(model, wanted)} but ${describe(points, own)}`
  if (own.length !== wanted.length)
    invalid(`${both}; choose them with --columns, and if a column holds masses, name it with --mass`)
  if ([own, wanted].some((keys) => keys.includes('') || new Set(keys).size < keys.length)) return points
  if (wanted.every((key) => own.includes(key)))
    return { ...points, coordinates: wanted.map((key) => points.coordinates[own.indexOf(key)]) }
  if (own.some((key, j) => wanted.includes(key) && wanted[j] !== key))
    invalid(`${both}; give the columns the same names, or choose them with --columns`)
  return { ...points, notes: [`its columns are named otherwise than those of ${model.name}, and are matched by order`] }
}

const measureOf = ({ name, count, coordinates, masses }: Points, flags: InputFlags): Measure<Cloud> =>
  about(name, () => ({
    support: bent(
      accepted(cloud(Array.from({ length: count }, (_, i) => coordinates.map((column) => column.at(i))))),
      flags,
    ),
    masses: massesFrom(
      'mass',
      tabulate(count, (i) => masses?.at(i) ?? 1),
      flags,
    ),
  }))

export async function readClouds(terminal: Terminal, paths: readonly string[], flags: InputFlags): Promise<Clouds> {
  if (flags.extents) invalid('points carry their own coordinates; leave --extents out')
  if (flags.byColumn) invalid('--points takes a point from each row; leave --by-column out')
  await readCost(terminal, flags)
  const [notes, byFile]: [string[], Points[][]] = [[], []]
  const files = expanded(terminal, paths, notes)
  for (const file of files) {
    terminal.status(`reading ${nameOf(file)}`)
    const contents = await readArray(file, flags, terminal.stdin)
    byFile.push(about(nameOf(file), () => cloudsIn(nameOf(file), contents, flags)))
  }
  const [read, titles] = [byFile.flat(), byFile.map((clouds) => clouds.map(({ name }) => name))]
  const model = read.find((points) => keysOf(points)[0] !== '') ?? read[0]
  const all = read.map((points) => matched(points, model))
  const weighed = all.flatMap(({ name, count, masses }) => (masses ? { name, values: tabulate(count, masses.at) } : []))
  tell(terminal, all, [...notes, ...notesOnTotals(weighed, flags)])
  const names = model.coordinates.map(({ name }, axis) => name || `x${axis + 1}`)
  return { measures: all.map((points) => measureOf(points, flags)), names: [...names, 'mass'], files, titles }
}
