// Tells a table's title, column names and row names from its data.
import { invalid } from '../measures/errors.js'
import type { ReadOptions } from './array.js'
import type { Row } from './cells.js'
import { isNumeral } from './numerals.js'

export interface Labelled {
  readonly data: readonly Row[]
  readonly names?: readonly string[]
  readonly hasIndex: boolean
}

const CORNER = /^(|index|id|unnamed: 0)$/i
const isWhole = (cell: string) => /^\d+$/.test(cell)
const counts = (cells: readonly string[], from: number) => cells.every((cell, i) => cell === String(i + from))

/**
 * pandas labels rows and columns 0, 1, 2, …, which could be data too. It writes every cell of a table of floats with
 * a decimal mark, which often tells. Gives `undefined` where it does not.
 */
function areCountingLabels(cells: readonly string[], others: readonly string[]): boolean | undefined {
  if (others.length === 0 || !counts(cells, 0)) return false
  if (others.every(isWhole)) return cells.length < 3 ? false : undefined
  if (others.some(isWhole)) return false
  return cells.length >= 3 || others.some((cell) => /[.,]0$/.test(cell)) ? true : undefined
}

function hasHeader([first, ...rest]: readonly Row[]): boolean {
  const filled = first.cells.filter((cell) => cell !== '')
  if (!filled.some(isNumeral)) return true
  if (rest.length === 0) return false
  const names = first.cells.slice(1)
  const isCorner = CORNER.test(first.cells[0])
  // An empty first cell over counted or named rows is a corner, and not a missing number.
  const labels = rest.map(({ cells }) => cells[0])
  if (
    isCorner &&
    (counts(names, 0) || counts(names, 1) || counts(labels, 0) || counts(labels, 1) || !labels.some(isNumeral))
  )
    return true
  if (rest[0].cells.length === first.cells.length + 1 && counts(first.cells, 1) && counts(labels, 1)) return true
  return (
    areCountingLabels(
      first.cells,
      rest.flatMap(({ cells }) => cells),
    ) ??
    invalid(
      `line ${first.line} ("${first.cells.slice(0, 4).join(' ')}") may be pandas' column numbers or data; add --header yes or --header no`,
    )
  )
}

function hasIndex(data: readonly Row[], header: readonly string[] | undefined): boolean {
  const labels = data.map(({ cells }) => cells[0])
  if (data[0].cells.length < 2) return false
  if (!labels.some(isNumeral)) return true
  // R leaves the corner out, and numbers its rows from 1.
  if (header)
    return header.length < data[0].cells.length ? counts(labels, 1) || counts(labels, 0) : CORNER.test(header[0])
  return (
    (data.length > 1 &&
      areCountingLabels(
        labels,
        data.flatMap(({ cells }) => cells.slice(1)),
      )) ??
    invalid("the first column (0, 1, …) may be pandas' index or data; add --index yes or --index no")
  )
}

const isFilled = (cell: string) => cell !== ''

/** Rows without the empty columns that a spreadsheet leaves on either side. */
function trimmed(rows: readonly Row[]): Row[] {
  const start = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(isFilled)), Infinity)
  const end = rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(isFilled) + 1), 0)
  return rows.map(({ line, cells }) => ({ line, cells: cells.slice(start, end) }))
}

/** The rows from the header, or else from the data, on. */
function withoutTitle(rows: readonly Row[], separator: string): readonly Row[] {
  const width = rows[rows.length - 1].cells.filter(isFilled).length
  // Between blanks a title such as "Run 3 of May" has numbers in it, but is mostly words.
  const isProse = ({ cells }: Row) =>
    !cells.some(isNumeral) ||
    (separator === ' ' &&
      !isNumeral(cells[0]) &&
      cells.filter(isNumeral).length < Math.min(width - 1, cells.length / 2))
  const start = rows.findIndex((row) => !isProse(row))
  if (start < 0)
    invalid(`it has no row of numbers; line ${rows[0].line} starts with "${rows[0].cells[0].slice(0, 40)}"`)
  const isHeader = ({ cells }: Row) => {
    const filled = cells.filter(isFilled).length
    const isLoneTitle = width > 1 && filled === 1 && cells[0] !== ''
    return !cells.some(isNumeral) && !isLoneTitle && filled >= width - 1 && filled <= rows[start].cells.length
  }
  // Under the names there may be a row of units.
  let top = start
  while (top > 0 && isHeader(rows[top - 1])) top--
  return [...(top < start ? [rows[top]] : []), ...rows.slice(start)]
}

export function separateLabels(all: readonly Row[], separator: string, options: ReadOptions): Labelled {
  if (all.length === 0) invalid('it is empty')
  const rows = trimmed(withoutTitle(all, separator))
  const header = (options.header ?? hasHeader(rows)) ? rows[0].cells : undefined
  const body = rows.slice(header ? 1 : 0)
  if (body.length === 0) invalid('it has a header and no data')
  const odd = body.find(({ cells }) => cells.length !== body[0].cells.length)
  if (odd)
    invalid(
      `line ${odd.line} has ${odd.cells.length} cells but line ${body[0].line} has ${body[0].cells.length}; make the rows equal`,
    )
  const indexed = options.index ?? hasIndex(body, header)
  const data = indexed ? body.map(({ line, cells }) => ({ line, cells: cells.slice(1) })) : body
  if (data[0].cells.length === 0) invalid('it has an index and no data')
  return { data, names: header?.slice(-data[0].cells.length), hasIndex: indexed }
}
