// One pass over all the rows of a table, which notes what each column holds.
import { invalid } from '../../measures/errors.js'
import { checkCells } from '../../measures/support.js'
import type { ReadOptions } from '../array.js'
import type { Outline } from './header.js'
import { isNumeral, plainValue } from './numerals.js'
import { isTotalName } from './patterns.js'
import { isFilled, type Row, type Sheet } from './sheet.js'

export interface Tally {
  /** Its cells as programs write numbers, and NaN for any other. */
  readonly values: Float64Array
  filled: number
  plain: number
  /** Cells that are no number and not empty, and those of them that start like one. */
  text: number
  nearlyNumbers: number
}

export interface Body {
  readonly height: number
  readonly tallies: readonly Tally[]
  /** Rows that are called totals. They are in nothing else here. */
  readonly totals: readonly Row[]
  /** Lines between the rows that may be rows with nothing in them, each with the number of rows before it. */
  readonly gaps: readonly (readonly [line: number, before: number])[]
  rows(): Iterable<Row>
}

/** Dates, times and ranges are names. */
const isNearlyNumber = (cell: string) =>
  /^[<>≤≥~≈±$€£¥(\s]*[-+]?\.?\d/.test(cell) && !/^\d+\s?[-–/:]\s?\d|^\d+\.\d+\.\d/.test(cell)

export function bodyOf(sheet: Sheet, { body, from, margins: [start, end] }: Outline, options: ReadOptions): Body {
  const [first, last, width] = [body[0].line, body[body.length - 1].line, body[0].cells.length]

  /** A line without its margins, if it has anything in it. */
  function cellsAt(line: number, all = sheet.cellsAt(line - 1)): readonly string[] | undefined {
    if (!all?.some(isFilled)) return undefined
    const isInside = all.length <= end || all.findLastIndex(isFilled) < end
    const cells =
      start === 0 && all.length <= end
        ? all
        : all.slice(Math.min(start, all.findIndex(isFilled)), isInside ? end : undefined)
    if (cells.length === width) return cells
    return invalid(`line ${line} has ${cells.length} cells but line ${first} has ${width}; make the rows equal`)
  }
  const isTotal = (cells: readonly string[]) =>
    width > 1 && options.totals !== false && cells[0] > '9' && isTotalName(cells[0])

  const room = last - first + 1
  // Blank lines between wide rows could otherwise ask for any amount of memory.
  checkCells('the table, with its empty lines,', room * width)
  const store = new Float64Array(room * width)
  const tallies = Array.from({ length: width }, (_, j) => ({
    values: store.subarray(j * room, (j + 1) * room),
    filled: 0,
    plain: 0,
    text: 0,
    nearlyNumbers: 0,
  }))
  const [totals, gaps]: [Row[], [number, number][]] = [[], []]
  let [height, isSpacedOut] = [0, room > 3]
  for (let line = first, previous = -1; line <= last; line++) {
    const all = sheet.cellsAt(line - 1)
    const cells = all && cellsAt(line, all)
    // A blank line is an empty cell only where a row is one cell.
    if (all && !cells && (all.length > 0 || width === 1)) gaps.push([line, height])
    if (all && !cells && all.length > 0) isSpacedOut = false
    if (!cells) continue
    if (previous === line - 1) isSpacedOut = false
    previous = line
    if (isTotal(cells)) {
      totals.push({ line, cells })
      continue
    }
    for (let j = 0; j < width; j++) {
      const [tally, cell] = [tallies[j], cells[j]]
      if (cell !== '') tally.filled++
      if (Number.isFinite((tally.values[height] = plainValue(cell)))) tally.plain++
      else if (cell !== '' && !isNumeral(cell)) {
        tally.text++
        if (isNearlyNumber(cell)) tally.nearlyNumbers++
      }
    }
    height++
  }
  // Before and after the data, only a cell that was written out as empty is one.
  const emptyAmong = (low: number, high: number, before: number) =>
    Array.from({ length: Math.max(0, width === 1 ? high - low : 0) }, (_, i) => [low + i, before] as const).filter(
      ([line]) => {
        const all = sheet.cellsAt(line - 1)
        return all?.length === 1 && all[0] === ''
      },
    )
  return {
    height,
    tallies:
      height === room ? tallies : tallies.map((tally) => ({ ...tally, values: tally.values.subarray(0, height) })),
    totals,
    gaps: [
      ...emptyAmong(from, first, 0),
      ...(isSpacedOut ? [] : gaps),
      ...emptyAmong(last + 1, sheet.length + 1, height),
    ],
    *rows() {
      for (let line = first; line <= last; line++) {
        const cells = cellsAt(line)
        if (cells && !isTotal(cells)) yield { line, cells }
      }
    },
  }
}
