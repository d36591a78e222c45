import { invalid } from '../measures/errors.js'
import type { Row } from './cells.js'

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i
const WITH_COMMA = /^[-+]?(\d+|\d{1,3}([. ']\d{3})+)?,\d+(e[-+]?\d+)?$/i
const GROUPED = /^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$/
const BOOLEANS = new Map([
  ['true', 1],
  ['false', 0],
])
const NOT_A_MASS = /^([-+]?(nan|inf|infinity)|n\/?a|null|none|#[\w/]+[!?]?)$/i

const tidied = (cell: string) => cell.replace(/\u2212/g, '-').replace(/(?<=\d)d(?=[-+]?\d)/i, 'e')

/** Whether a cell stands where a number would. A name does not; `NaN` does. */
export function isNumeral(cell: string): boolean {
  const text = tidied(cell)
  return [PLAIN, WITH_COMMA, GROUPED, NOT_A_MASS].some((form) => form.test(text)) || BOOLEANS.has(text.toLowerCase())
}

/** Whether the table writes decimal commas. A cell that fits one reading only decides for all. */
function usesDecimalComma(rows: readonly Row[], separator: string): boolean {
  let doubtful: string | undefined
  for (const { line, cells } of rows) {
    for (const text of cells.filter((cell) => cell.includes(',')).map(tidied)) {
      if (WITH_COMMA.test(text) !== GROUPED.test(text)) return WITH_COMMA.test(text)
      if (GROUPED.test(text)) doubtful ??= `line ${line}: the comma in "${text}"`
    }
  }
  if (doubtful === undefined) return false
  if (rows.some(({ cells }) => cells.some((cell) => /\.(\d{1,2}|\d{4,})$|^0\./.test(cell)))) return false
  return (
    separator === ';' || invalid(`${doubtful} may mark decimals or thousands; save with decimal points and no grouping`)
  )
}

/** All the cells as numbers, row after row. `skipped` columns stood before them in the file. */
export function numbersOf(rows: readonly Row[], separator: string, skipped: number): Float64Array {
  const decimalComma = usesDecimalComma(rows, separator)
  const read = (text: string) => {
    if (!decimalComma)
      return PLAIN.test(text) ? Number(text) : GROUPED.test(text) ? Number(text.replace(/[, ']/g, '')) : NaN
    const isGroupedWhole = /^[-+]?[1-9]\d{0,2}([. ']\d{3})+$/.test(text)
    if (WITH_COMMA.test(text) || isGroupedWhole) return Number(text.replace(/[. ']/g, '').replace(',', '.'))
    return PLAIN.test(text) && !text.includes('.') ? Number(text) : NaN
  }
  const width = rows[0].cells.length
  const values = new Float64Array(rows.length * width)
  rows.forEach(({ line, cells }, i) =>
    cells.forEach((cell, j) => {
      const value = (values[i * width + j] = BOOLEANS.get(cell.toLowerCase()) ?? read(tidied(cell)))
      if (Number.isFinite(value)) return
      const fault =
        cell === ''
          ? 'the cell is empty; write 0 for no mass'
          : `"${cell.slice(0, 40)}" is not a finite number${decimalComma ? ' with a decimal comma, as the others are' : ''}`
      invalid(`line ${line}, column ${j + 1 + skipped}: ${fault}`)
    }),
  )
  return values
}
