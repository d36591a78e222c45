// Tells a table's title and header from its data, by the first and the last rows.
import { invalid } from '../../measures/errors.js'
import { extremes } from '../../measures/vectors.js'
import { quoted, type ReadOptions } from '../array.js'
import { isNumeral, isSpoiltNumber, isWhole, positionOf } from './numerals.js'
import { counts, isCorner, isEven, isHeadingWord, isMonotone, isTotalName, isYear } from './patterns.js'
import { isFilled, sampleOf, type Row, type Sheet } from './sheet.js'

export interface Outline {
  /** One for each column. R leaves the first out, and it is then empty. */
  readonly names?: readonly string[]
  /** The first and the last rows of data, without the margins. */
  readonly body: readonly Row[]
  /** The empty columns that a spreadsheet leaves on the left, and where those on the right begin. */
  readonly margins: readonly [number, number]
  /** The line after the header, or else the first of the data. */
  readonly from: number
  /** The lines of a title, or of units, which are not read. */
  readonly skipped: readonly number[]
}

/**
 * pandas labels rows and columns 0, 1, 2, …, which could be data too. It writes every cell of a table of floats with
 * a decimal mark, which often tells. Gives `undefined` where it does not.
 */
export function areCountingLabels(cells: readonly string[], others: readonly string[]): boolean | undefined {
  if (others.length === 0 || !counts(cells, 0)) return false
  if (others.every(isWhole)) return cells.length < 3 ? false : undefined
  if (others.some(isWhole)) return false
  return cells.length >= 3 || others.some((cell) => /[.,]0$/.test(cell)) ? true : undefined
}

/** A lone 0 over large counts may be pandas' name for a Series. A histogram seldom leaps so from its first bin. */
function mayNameASeries(cells: readonly string[], others: readonly string[]): boolean {
  if (cells.length > 1 || cells[0] !== '0' || others.length < 2 || !others.every(isWhole)) return false
  const [least, greatest] = extremes(others.map(Number))
  return least > 0 && Number(others[0]) >= Math.max(10, greatest / 3)
}

/** Whether numbers over other numbers are years or the centres of bins. Gives `undefined` where they may be. */
function arePositions(cells: readonly string[], others: readonly string[]): boolean | undefined {
  const [values, below] = [cells, others].map((list) => list.map(positionOf))
  if (!isMonotone(values) || others.length === 0) return false
  const [[least, greatest], [lowest, highest]] = [values, below].map(extremes)
  if (values.every(isYear) && !below.some(isYear) && (values.length === 2 || isEven(values))) return true
  const isApart = greatest > 1 && (least > highest || 3 * greatest < lowest) && !isEven([...values, ...below])
  return isEven(values) && (isApart || (!cells.some(isWhole) && others.every(isWhole))) ? undefined : false
}

/** For a first row that starts with a name or an empty cell, and goes on with numbers. */
function isCornered([first, ...rest]: readonly Row[]): boolean | undefined {
  const [corner, ...all] = first.cells
  const names = all.filter((name) => !isTotalName(name))
  const labels = rest.map(({ cells }) => cells[0]).filter((label) => !isTotalName(label))
  const isOverNumbers = labels.some(isNumeral)
  if (
    isCorner(corner) &&
    (counts(names, 0) || counts(names, 1) || counts(labels, 0) || counts(labels, 1) || !isOverNumbers)
  )
    return true
  const isOrdered = isMonotone(names.map(positionOf))
  if (corner === '') return isOrdered && isMonotone(labels.map(positionOf))
  if (isOverNumbers) return isSpoiltNumber(corner) ? false : isOrdered || !all.every(isNumeral) || undefined
  if (!all.every(isNumeral) || (isOrdered && isHeadingWord(corner))) return true
  return arePositions(
    names,
    rest.flatMap(({ cells }) => cells.slice(1)),
  )
}

function hasHeader(rows: readonly Row[]): boolean {
  const [{ line, cells }, ...rest] = rows
  const filled = cells.filter(isFilled)
  const doubt = (what: string) =>
    invalid(
      `line ${line} (${quoted(cells.slice(0, 4).join(' '))}) may be ${what} or data; add --header yes or --header no`,
    )
  if (!filled.some(isNumeral)) return cells.length === 1 && isSpoiltNumber(cells[0]) ? doubt('a name') : true
  if (rest.length === 0) return false
  if (!isNumeral(cells[0])) return isCornered(rows) ?? doubt('a header')
  if (
    rest[0].cells.length === cells.length + 1 &&
    counts(cells, 1) &&
    counts(
      rest.map((row) => row.cells[0]),
      1,
    )
  )
    return true
  // A column of text has no say.
  const isNumeric = cells.map((cell, j) => isNumeral(cell) || rest.some((row) => isNumeral(row.cells[j] ?? '')))
  const [own, ...below] = rows.map((row) => row.cells.filter((_, j) => isNumeric[j] ?? true))
  const others = below.flat()
  if (mayNameASeries(cells, others)) doubt("pandas' name for a column")
  return (
    (areCountingLabels(own, others) ?? doubt("pandas' column numbers")) ||
    (arePositions(own, others) ?? doubt('the centres of bins'))
  )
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
  if (start < 0) invalid(`it has no row of numbers; line ${rows[0].line} starts with ${quoted(rows[0].cells[0])}`)
  const isHeader = ({ cells }: Row) => {
    const filled = cells.filter(isFilled).length
    const isLoneTitle = width > 1 && filled === 1 && cells[0] !== ''
    return !cells.some(isNumeral) && !isLoneTitle && filled >= width - 1 && filled <= rows[start].cells.length
  }
  // Under the names there may be a row of units. One whose last cell is nearly a number is data, with a fault in it.
  let top = start
  while (top > 0 && isHeader(rows[top - 1])) top--
  const isData = ({ cells }: Row) =>
    isSpoiltNumber(cells.findLast(isFilled) ?? '') && (width === 1 || /\d/.test(cells.join('')))
  const spoilt = rows.slice(0, start).findIndex((row, i) => i > top && isData(row))
  return [...(top < start ? [rows[top]] : []), ...rows.slice(spoilt < 0 ? start : spoilt)]
}

/** One name for each column, or none if the header is only a title. */
function namesOf({ line, cells }: Row, body: readonly Row[], { separator }: Sheet, options: ReadOptions) {
  const width = body[0].cells.length
  if (cells.length >= width) return cells.slice(-width)
  const labels = body.map((row) => row.cells[0])
  // R leaves the corner out, and numbers its rows from 1.
  const isIndexed =
    options.index ?? (!labels.some(isNumeral) || counts(labels.slice(0, 100), 1) || counts(labels.slice(0, 100), 0))
  if (cells.length === width - 1 && isIndexed) return ['', ...cells]
  if (separator === ',' && options.comma !== 'separator' && body.every((row) => isWhole(row.cells[width - 1]))) {
    invalid(
      `line ${line} has ${cells.length} names but line ${body[0].line} has ${width} cells, so a comma may have split a ` +
        'number; put quotes round such numbers, or add --comma separator',
    )
  }
  return undefined
}

export function outlineOf(sheet: Sheet, options: ReadOptions): Outline {
  const sample = sampleOf(sheet)
  if (sample.length === 0) invalid('it is empty')
  const kept = withoutTitle(sample, sheet.separator)
  const start = kept.reduce((least, { cells }) => Math.min(least, cells.findIndex(isFilled)), Infinity)
  const end = kept.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(isFilled) + 1), 0)
  const rows = kept.map(({ line, cells }) => ({ line, cells: cells.slice(start, end) }))
  const isHeaded = options.header ?? hasHeader(rows)
  const body = rows.slice(+isHeaded)
  if (body.length === 0) invalid('it has a header and no data')
  const { heading } = sheet
  const isHeading = heading?.length === body[0].cells.length && !heading.some(isNumeral) && options.header !== false
  const names = isHeaded ? namesOf(rows[0], body, sheet, options) : isHeading ? heading : undefined
  const skipped = sample
    .map(({ line }) => line)
    .filter((line) => line < body[0].line && !(names && isHeaded && line === rows[0].line))
  return { names, body, margins: [start, end], from: names && isHeaded ? rows[0].line + 1 : body[0].line, skipped }
}
