// What each row and column of a sheet is: a name, an index, an id, a label, a total or numbers.
import { invalid } from '../../measures/errors.js'
import { sum, sumOver } from '../../measures/vectors.js'
import { listed, quoted, type ReadOptions } from '../array.js'
import { bodyOf, type Body, type Tally } from './body.js'
import { areCountingLabels, outlineOf, type Outline } from './header.js'
import { isNumeral, numberReader } from './numerals.js'
import { isCorner, isIdName, isTotalName, keyOf } from './patterns.js'
import type { Row, Sheet } from './sheet.js'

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

/** Labels are kept only to be compared between files. */
const MOST_LABELS = 10_000
/** Printed shares and counts are rounded. */
const TOTAL_SLACK = 0.02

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
function mayHoldPositions<C extends Tally>(
  all: readonly C[],
  isIndexed: boolean,
  { index, positions }: ReadOptions,
): C | undefined {
  const [{ values, plain, text }, second] = all
  if (index !== undefined && !positions) return undefined
  if (!isIndexed) return text === 0 ? all[0] : undefined
  if (index || values.every((value, i) => value === i + values[0] && (values[0] === 0 || values[0] === 1)))
    return second.text === 0 ? second : undefined
  return plain === values.length ? all[0] : undefined
}

const isNear = (total: number, parts: number) => Math.abs(total - parts) <= TOTAL_SLACK * Math.abs(total)

/** Whether what is called a total is one. A plain word such as "all" may also be a name like any other. */
function isTrueTotal(name: string, place: string, addsUp: boolean, { totals }: ReadOptions): boolean {
  if (totals ?? addsUp) return true
  if (/^(all|sum)$/.test(keyOf(name))) return false
  return invalid(
    `${place} is called ${quoted(name)}, but is not the sum of the rest; add --totals yes to leave it out, or --totals no to read it`,
  )
}

export function tableOf(sheet: Sheet, options: ReadOptions): Table {
  const outline = outlineOf(sheet, options)
  const body = bodyOf(sheet, outline, options)
  const [{ names, margins, skipped }, { height, tallies }] = [outline, body]
  if (height === 0) return tableOf(sheet, { ...options, totals: false })
  const isIndexed = options.index ?? ((names !== undefined || !options.positions) && hasIndex(outline, body))
  const all = tallies.map((tally, j) => ({
    ...tally,
    j,
    name: names?.[j],
    number: j + 1 - +isIndexed,
    isText: isText(tally, j === 0 && tallies.length > 1),
  }))
  const rest = all.slice(+isIndexed)
  if (rest.length === 0) invalid('it has an index and no data')

  const asked = options.columns?.map((word) => columnCalled(all, word, '--columns'))
  const massColumn = options.mass === undefined ? undefined : columnCalled(rest, options.mass, '--mass')
  const isAside = (column: (typeof all)[number]) =>
    !(column.j === 0 && options.index === false) &&
    !options.isCost &&
    (column.isText || (column.name === '' ? column.filled === 0 : isIdName(column.name)))
  const usual = rest.filter((column) => !isAside(column))
  const chosen = [
    ...new Set([...(asked ?? (usual.length > 0 ? usual : rest)), ...(massColumn && asked ? [massColumn] : [])]),
  ]
  if (massColumn && !chosen.includes(massColumn)) chosen.push(massColumn)
  const first = options.points || options.isCost ? undefined : mayHoldPositions(all, isIndexed, options)
  const numeric = [...new Set([...(first ? [first] : []), ...chosen])]

  // Few tables need this second look, for commas, percentages and faults.
  const isPlain = numeric.every(({ plain }) => plain === height)
  function* numericRows(rows: Iterable<Row>) {
    for (const { line, cells } of rows) yield { line, cells: numeric.map(({ j }) => cells[j]) }
  }
  const read = numberReader(numericRows(isPlain ? body.totals : body.rows()), sheet.separator, options)
  if (!isPlain) {
    let i = 0
    for (const { line, cells } of body.rows()) {
      for (const { j, values } of numeric) values[i] = read(cells[j], line, margins[0] + j + 1)
      i++
    }
  }

  const summed = chosen.filter(({ j }) => j > 0)
  const totalRows = body.totals.filter(({ line, cells }) => {
    const addsUp = summed.some(
      ({ j, values }) => isNumeral(cells[j]) && isNear(read(cells[j], line, margins[0] + j + 1), sum(values)),
    )
    return isTrueTotal(cells[0], `line ${line}`, addsUp && body.totals.length === 1, options)
  })
  if (totalRows.length < body.totals.length) return tableOf(sheet, { ...options, totals: false })
  const totalColumn = (asked || options.points || options.totals === false ? [] : summed).find(
    ({ name = '', j, values }) => {
      const parts = chosen.filter((other) => other.j !== j)
      const addsUp = [parts, parts.slice(1)].some((some) =>
        values.every((total, i) =>
          isNear(
            total,
            sumOver(some.length, (k) => some[k].values[i]),
          ),
        ),
      )
      // Beside positions and nothing else, "total" names the masses.
      return (
        isTotalName(name) &&
        parts.filter((other) => other.j > 0).length > 0 &&
        parts.length > 1 &&
        isTrueTotal(name, 'a column', addsUp, options)
      )
    },
  )

  const columns = chosen.filter((column) => column !== totalColumn)
  const leftOut = rest.filter((column) => !columns.includes(column) && !(asked && column === first))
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
      ...(totalRows.length > 0
        ? [`the total on line ${listed(totalRows.map(({ line }) => String(line)))} left out`]
        : []),
    ],
  }
}
