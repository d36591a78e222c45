import { invalid } from '../../measures/errors.js'
import { quoted, type ReadOptions } from '../array.js'
import type { Row } from './sheet.js'

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i
const WITH_COMMA = /^[-+]?(\d+|\d{1,3}([. ']\d{3})+)?,\d+(e[-+]?\d+)?$/i
const GROUPED = /^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$/
const BOOLEANS = new Map([
  ['true', 1],
  ['false', 0],
])
const NO_DATA = /^([-+]?nan|n\/?a|#n\/a|<na>|null|none|[-–—])?$/i
const NOT_A_MASS = /^([-+]?(nan|inf|infinity)|n\/?a|<na>|null|none|#[\w/]+[!?]?)$/i

const tidied = (cell: string) =>
  cell
    .replace(/\u2212/g, '-')
    .replace(/[\uFF01-\uFF5E]/g, (wide) => wide.normalize('NFKC'))
    .replace(/(?<=\d)d(?=[-+]?\d)/i, 'e')
    .replace(/(?<=\d) ?%$/, '')

/** A number as programs write it, or NaN. */
export const plainValue = (cell: string): number => (PLAIN.test(cell) ? Number(cell) : NaN)

export const isWhole = (cell: string): boolean => /^\d+$/.test(cell)

/** Whether a cell stands where a number would. A name does not; `NaN` does. */
export function isNumeral(cell: string): boolean {
  const text = tidied(cell)
  return [PLAIN, WITH_COMMA, GROUPED, NOT_A_MASS].some((form) => form.test(text)) || BOOLEANS.has(text.toLowerCase())
}

/** Such as `<5`, `12*` or a dash: no number, and no name either. */
export const isSpoiltNumber = (cell: string): boolean =>
  !isNumeral(cell) &&
  /^((about|approx\.?|ca\.?)?[<>≤≥~≈=±$€£¥*(\s]*[-+]?[\d.,]*\d[\s*+)†$€£]*|[-–—?.*]+|n\.?d\.?|b?dl|<?lo[dq])$/i.test(
    cell,
  )

/** A header's cell as a position, or NaN. */
export const positionOf = (cell: string): number =>
  plainValue(tidied(cell).replace(/^([-+]?\d+),(\d{1,2}|\d{4,})$/, '$1.$2'))

/** Whether the table writes decimal commas. A cell that fits one reading only decides for all. */
function usesDecimalComma(rows: Iterable<Row>, separator: string, { comma }: ReadOptions): boolean {
  if (comma === 'decimal' || comma === 'thousands') return comma === 'decimal'
  let [doubtful, hasPoint]: [string | undefined, boolean] = [undefined, false]
  for (const { line, cells } of rows) {
    hasPoint ||= cells.some((cell) => /\.(\d{1,2}|\d{4,})$|^0\./.test(cell))
    for (const text of cells.filter((cell) => cell.includes(',')).map(tidied)) {
      if (WITH_COMMA.test(text) !== GROUPED.test(text)) return WITH_COMMA.test(text)
      if (GROUPED.test(text)) doubtful ??= `line ${line}: the comma in ${quoted(text)}`
    }
  }
  if (doubtful === undefined || hasPoint) return false
  return (
    separator === ';' || invalid(`${doubtful} may mark decimals or thousands; add --comma decimal or --comma thousands`)
  )
}

function valueOf(text: string, decimalComma: boolean): number {
  if (!decimalComma) return GROUPED.test(text) ? Number(text.replace(/[, ']/g, '')) : plainValue(text)
  const isGroupedWhole = /^[-+]?[1-9]\d{0,2}([. ']\d{3})+$/.test(text)
  if (WITH_COMMA.test(text) || isGroupedWhole) return Number(text.replace(/[. ']/g, '').replace(',', '.'))
  return text.includes('.') ? NaN : plainValue(text)
}

/** Reads the cells of a table whose numeric ones are in `rows`. It refuses a bad one by its line and column. */
export function numberReader(rows: Iterable<Row>, separator: string, options: ReadOptions) {
  const decimalComma = usesDecimalComma(rows, separator, options)
  return (cell: string, line: number, column: number): number => {
    const value =
      BOOLEANS.get(cell.toLowerCase()) ?? valueOf(tidied(cell), decimalComma) / (cell.endsWith('%') ? 100 : 1)
    if (Number.isFinite(value)) return value
    if (options.isCost && /^\+?inf(inity)?$/i.test(cell)) return Infinity
    const isMissing = NO_DATA.test(cell) && !options.isCost
    if (isMissing && options.missingAsZero) return 0
    const fault =
      cell === ''
        ? 'the cell is empty'
        : `${quoted(cell)} is not a finite number${decimalComma && !isMissing ? ' with a decimal comma, as the others are' : ''}`
    return invalid(
      `line ${line}, column ${column}: ${fault}${isMissing ? '; to count it as 0, add --missing-as-zero' : ''}`,
    )
  }
}
