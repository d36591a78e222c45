// Text to rows of cells: finds the encoding and the separator, and drops blank lines and comments.
import { parse } from 'csv-parse/sync'
import { invalid } from '../measures/errors.js'
import { encodingOf } from './encoding.js'
import { decodeAs } from './library-errors.js'

export interface Row {
  /** Counted from 1, as an editor does. */
  readonly line: number
  readonly cells: readonly string[]
}

export interface Rows {
  readonly rows: readonly Row[]
  readonly separator: string
}

const SEPARATORS = [';', '\t', '|', ',']

function separatorOf(lines: readonly string[]): string {
  // The last lines are data even under a title and a header.
  const samples = lines
    .filter((line) => /\d|true|false/i.test(line))
    .slice(-3)
    .map((line) => line.replace(/"[^"]*"/g, '0').trim())
  const last = samples[samples.length - 1] ?? ''
  const separator = SEPARATORS.find((candidate) => last.includes(candidate)) ?? ' '
  if (separator !== ',') return separator
  if (samples.some((line) => /\d +[\d.]/.test(line))) return ' '
  // One column with decimal commas splits into a whole part and a fraction, which is not how two columns look.
  const data = lines.map((line) => line.trim()).filter((line) => /\d/.test(line) && !/^[a-z][^,]*$/i.test(line))
  if (data.length === 0 || !data.every((line) => /^-?\d+(,\d+(e[-+]?\d+)?)?$/i.test(line))) return ','
  if (data.some((line) => /,0\d/.test(line))) return ';'
  const namesTwo = lines.some((line) => /^"?[a-z]+"?,"?[a-z]+"?$/i.test(line.trim()))
  if (data.some((line) => !line.includes(',')) || (!namesTwo && data.every((line) => line.startsWith('0,')))) {
    invalid(`a line such as "${last}" may be two numbers or one with a decimal comma; write decimal points`)
  }
  return ','
}

function withoutComment(line: string, index: number): string {
  // A spreadsheet's error, such as #DIV/0!, is a bad cell.
  if (/^\s*#(N\/A|[A-Z/0]+[!?])/.test(line)) return line
  // numpy.savetxt writes its header as a comment, and a column of masses must not pass for a coordinate.
  if (index === 0 && /^#\D*\b(mass|weight)\D*$/i.test(line)) return line.slice(1)
  return /^\s*#|^"?sep=."?\s*$/.test(line) ? '' : line
}

export function rowsOf(bytes: Uint8Array): Rows {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes)
  if (text.includes('\0')) invalid('it is not text in UTF-8 or UTF-16; give it the extension of its real format')
  const lines = text
    .replaceAll('\x1a', '')
    .replace(/[\uFEFF\u200B]/g, '')
    .replace(/[\u00A0\u2009\u202F]/g, ' ')
    .split(/\r*\n|\r/)
    .map(withoutComment)
  const separator = separatorOf(lines)
  const rows = lines.map((line, i) => {
    const plain = () => (separator === ' ' ? line.trim().split(/\s+/) : line.split(separator))
    const quoted = () =>
      decodeAs(`a table at line ${i + 1}`, () => {
        const squeezed = separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line.replace(/ *" */g, '"')
        return parse(squeezed, { delimiter: separator, relax_quotes: true })[0]
      })
    return { line: i + 1, cells: (line.includes('"') ? quoted() : plain()).map((cell) => cell.trim()) }
  })
  return { rows: rows.filter(({ cells }) => cells.some((cell) => cell !== '')), separator }
}
