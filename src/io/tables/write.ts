import type { NdArray } from '../array.js'

/** With a decimal point always, so that a leading 0 is never taken for a label. */
const numeralOf = (value: number) => (Number.isInteger(value) ? value.toFixed(1) : String(value))

/** A spreadsheet would run a name that starts like a formula, and takes an apostrophe to mean text. */
function nameCell(name: string, separator: string): string {
  const text = name
    .replace(/\p{Cc}/gu, ' ')
    .trim()
    .replace(/^[-=+@＝＋－＠]/, "'$&")
  return /[",;|\s#]/.test(text) || (text === '' && separator === ' ') ? `"${text.replaceAll('"', '""')}"` : text
}

/**
 * With the digits that read back exactly. A lone axis makes a column; otherwise the last axis runs along a line.
 * Positions or labels stand in a first column, and in the header.
 */
export function formatTable({ shape, values, names, labels, axes = [] }: NdArray, separator: string): string {
  const width = shape.length === 1 ? 1 : shape[shape.length - 1]
  const [down, across] = shape.length <= 2 ? axes : []
  const header = across ? Array.from(across.positions, numeralOf) : names?.map((name) => nameCell(name, separator))
  const firsts = down ? Array.from(down.positions, numeralOf) : labels?.map((label) => nameCell(label, separator))
  const corner = firsts ? [nameCell(down ? down.name || 'x' : '', separator)] : []
  const line = (_: unknown, row: number) => {
    const cells = Array.from(values.subarray(row * width, (row + 1) * width), numeralOf)
    return `${firsts ? firsts[row] + separator : ''}${cells.join(separator)}\n`
  }
  return (
    (header ? `${[...corner, ...header].join(separator)}\n` : '') +
    Array.from({ length: values.length / width }, line).join('')
  )
}
