// What each row and column of a sheet is: a name, an index, an id, a label, a total or numbers.
import { invalid } from '../../measures/errors.js'
import { listed, quoted, type ReadOptions } from '../array.js'
import { bodyOf, type Body, type Tally } from './body.js'
import { areCountingLabels, outlineOf, type Outline } from './header.js'
import { isNumeral, numberReader } from './numerals.js'
import { isCorner, isIdName, keyOf } from './patterns.js'
import type { Row, Sheet } from './sheet.js'
import { areTrueTotals, totalAmong } from './totals.js'

export interface Column {
  readonly name?: string
  /** From 1, after any index. The index has 0. */
  readonly number: number
  readonly values: Float64Array
}

export interface Table extends Pick<Body, 'height' | 'gaps'> {
  /** Those to be read as numbers, in the order that was asked for. */
  readonly columns: readonly Column[]
  /** The column that may hold positions, whatever else it looks like. */
  readonly first?: Column
  /** The first column, if it is text. */
  readonly labels?: readonly string[]
  readonly isHeaded: boolean
  readonly reading: readonly string[]
}

interface Found extends Column, Tally {
  /** Its place in a row. */
  readonly j: number
  readonly isText: boolean
}

/** Labels are kept only to be compared between files. Past this many, that check is not worth their memory. */
const MOST_LABELS = 10_000

export const titleOf = ({ name, number }: Pick<Column, 'name' | 'number'>): string =>
  name ? quoted(name) : `column ${number}`

/** By its name, or else by its number. */
export function columnCalled<C extends Pick<Column, 'name' | 'number'>>(
  columns: readonly C[],
  word: string,
  flag: string,
): C {
  const found =
    columns.find(({ name }) => name?.toLowerCase() === word.toLowerCase() && !/^\d{1,3}$/.test(word)) ??
    columns.find(({ number }) => String(number) === word) ??
    columns.find(({ name }) => name !== undefined && keyOf(name) === keyOf(word))
  const names = columns.flatMap(({ name }) => name || [])
  return (
    found ??
    invalid(
      `it has no column ${quoted(word)} for ${flag}; its columns are ${names.slice(0, 20).join(', ') || `1 to ${columns.length}`}`,
    )
  )
}

/** A first column may mix names with numbers, as in 1, 2, 3+. Any other that is nearly numbers has faults in it. */
const isText = ({ text, nearlyNumbers, plain, values }: Tally, isFirst: boolean) =>
  text > 0 &&
  (isFirst
    ? 2 * text >= values.length && (plain === 0 || values.length > 2)
    : plain === 0 && nearlyNumbers === 0 && 2 * text >= values.length)

function hasIndex({ names, body }: Outline, { tallies }: Body): boolean {
  if (tallies.length < 2) return false
  if (isText(tallies[0], true)) return true
  if (names) return isCorner(names[0])
  const head = body.slice(0, 100)
  const [labels, others] = [head.map(({ cells }) => cells[0]), head.flatMap(({ cells }) => cells.slice(1))]
  return (
    (body.length > 1 && tallies[0].values.every((value, i) => value === i) && areCountingLabels(labels, others)) ??
    invalid(
      "the first column (0, 1, …) may be pandas' index or data; add --index yes or --index no, or --positions yes",
    )
  )
}

/** The first column, or the one after an index that only counts the rows. */
function mayHoldPositions(
  all: readonly Found[],
  isIndexed: boolean,
  { index, positions }: ReadOptions,
): Found | undefined {
  const [{ values, plain, text }, second] = all
  if (index !== undefined && !positions) return undefined
  if (!isIndexed) return text === 0 ? all[0] : undefined
  if (index || values.every((value, i) => value === i + values[0] && (values[0] === 0 || values[0] === 1)))
    return second.text === 0 ? second : undefined
  return plain === values.length ? all[0] : undefined
}

/** Those that were asked for, or else all but ids, text and empty ones; and any that is named as the masses. */
function chosenAmong(all: readonly Found[], rest: readonly Found[], options: ReadOptions): Found[] {
  const isAside = ({ j, name, isText, filled }: Found) =>
    !(j === 0 && options.index === false) &&
    !options.isCost &&
    (isText || (name === '' ? filled === 0 : isIdName(name)))
  const usual = rest.filter((column) => !isAside(column))
  const asked = options.columns?.map((word) => columnCalled(all, word, '--columns'))
  const masses = options.mass === undefined ? [] : [columnCalled(rest, options.mass, '--mass')]
  return [...new Set((asked ?? (usual.length > 0 ? usual : rest)).concat(masses))]
}

/** Gives each its numbers, and the function that reads any other cell as they were read. */
function readNumbers(
  columns: readonly Found[],
  body: Body,
  { separator }: Sheet,
  margin: number,
  options: ReadOptions,
) {
  // Few tables need this second look, for commas, percentages and faults.
  const isPlain = columns.every(({ plain }) => plain === body.height)
  function* cellsOf(rows: Iterable<Row>) {
    for (const { line, cells } of rows) yield { line, cells: columns.map(({ j }) => cells[j]) }
  }
  const read = numberReader(cellsOf(isPlain ? body.totals : body.rows()), separator, options)
  let i = 0
  for (const { line, cells } of isPlain ? [] : body.rows()) {
    for (const { j, values } of columns) values[i] = read(cells[j], line, margin + j + 1)
    i++
  }
  return ({ line, cells }: Row, j: number) => (isNumeral(cells[j]) ? read(cells[j], line, margin + j + 1) : NaN)
}

export function tableOf(sheet: Sheet, options: ReadOptions): Table {
  const outline = outlineOf(sheet, options)
  const body = bodyOf(sheet, outline, options)
  const [{ names, margins, skipped }, { height, tallies }] = [outline, body]
  if (height === 0) return tableOf(sheet, { ...options, totals: false })
  const isIndexed = options.index ?? ((names !== undefined || !options.positions) && hasIndex(outline, body))
  // One row with no names is a list, where a word that was left out would shift the bins.
  const isList = height === 1 && names === undefined
  const all = tallies.map((tally, j) =>
    Object.assign(tally, {
      j,
      name: names?.[j],
      number: j + 1 - +isIndexed,
      isText: !(isList && j > 0) && isText(tally, j === 0 && tallies.length > 1),
    }),
  )
  const rest = all.slice(+isIndexed)
  if (rest.length === 0) invalid('it has an index and no data')

  const chosen = chosenAmong(all, rest, options)
  const first = options.points || options.isCost ? undefined : mayHoldPositions(all, isIndexed, options)
  const numberAt = readNumbers(
    first && !chosen.includes(first) ? [first, ...chosen] : chosen,
    body,
    sheet,
    margins[0],
    options,
  )
  if (!areTrueTotals(body.totals, chosen, numberAt, options)) return tableOf(sheet, { ...options, totals: false })
  const total = totalAmong(chosen, options)
  const columns = chosen.filter((column) => column !== total)

  const isRead = new Set(options.columns && first ? [first, ...columns] : columns)
  const leftOut = rest.filter((column) => !isRead.has(column))
  const hasLabels = isIndexed && all[0].isText && height <= MOST_LABELS
  return {
    height,
    gaps: body.gaps,
    columns,
    first,
    labels: hasLabels ? Array.from(body.rows(), ({ cells }) => cells[0]) : undefined,
    isHeaded: names !== undefined,
    reading: [
      ...(skipped.length > 0 ? [`text on line ${listed(skipped.map(String))} skipped`] : []),
      ...(leftOut.length > 0 ? [`${listed(leftOut.map(titleOf))} left out`] : []),
      ...(body.totals.length > 0
        ? [`the total on line ${listed(body.totals.map(({ line }) => String(line)))} left out`]
        : []),
    ],
  }
}
