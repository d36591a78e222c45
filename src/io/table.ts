import type { Contents, NdArray, ReadOptions } from './array.js'
import { rowsOf } from './cells.js'
import { separateLabels } from './labels.js'
import { numbersOf } from './numerals.js'

/** Always two axes: rows, then columns. */
export function decodeTable(bytes: Uint8Array, options: ReadOptions): Contents {
  const { rows, separator } = rowsOf(bytes)
  const { data, names, hasIndex } = separateLabels(rows, separator, options)
  return { shape: [data.length, data[0].cells.length], values: numbersOf(data, separator, +hasIndex), names }
}

/** With the digits that read back exactly. A lone axis makes a column; otherwise the last axis runs along a line. */
export function formatTable({ shape, values, names }: NdArray, separator: string): string {
  const width = shape.length === 1 ? 1 : shape[shape.length - 1]
  // With a decimal point always, so that a leading 0 is never taken for a label.
  const format = (value: number) => (Number.isInteger(value) ? value.toFixed(1) : String(value))
  const line = (_: unknown, row: number) =>
    `${Array.from(values.subarray(row * width, (row + 1) * width), format).join(separator)}\n`
  return (names ? `${names.join(separator)}\n` : '') + Array.from({ length: values.length / width }, line).join('')
}
