// Text as a sheet: finds the encoding, the lines and the separator.
import { parse } from 'csv-parse/sync'
import { invalid } from '../../measures/errors.js'
import { quoted, type ReadOptions } from '../array.js'
import { encodingOf } from '../encoding.js'
import { decodeAs } from '../library-errors.js'
import { endsOf, type Sheet } from './sheet.js'

const SEPARATORS = [';', '\t', '|', ',']
/** Of a single column. No text holds it. */
const NONE = '\0'
const [RETURN, FEED] = [13, 10]

/** For lines whose commas stand between digits alone: whether those part cells, and not one number. */
function doCommasSeparate(lines: readonly string[], { comma }: ReadOptions): boolean {
  const isData = (line: string) => /\d/.test(line) && !/^"?\p{L}[^,]*$/u.test(line)
  const data = lines.filter(isData)
  if (data.length === 0 || !data.every((line) => /^[-+]?\d+(,\d+(e[-+]?\d+)?|(,\d{3})+(\.\d+)?)? ?%?$/i.test(line)))
    return true
  if (comma) return false
  if (data.some((line) => /,0\d+ ?%?$/.test(line)) && data.every((line) => !/,.*,/.test(line))) return false
  const above = lines[lines.findIndex(isData) - 1]
  const [namesOne, namesTwo] = [above?.includes(',') === false, /^[^,]+,[^,\s\d][^,]*$/.test(above ?? '')]
  const isRagged = data.some((line) => !line.includes(','))
  if (namesOne && isRagged) return false
  if (namesOne || isRagged || (!namesTwo && data.every((line) => /^0,[^,]*$/.test(line)))) {
    invalid(
      `a line such as ${quoted(data.find((line) => line.includes(',')) ?? '')} may be two numbers or one with a decimal ` +
        'comma or with thousands; add --comma separator, --comma decimal or --comma thousands',
    )
  }
  return true
}

function separatorOf(lines: readonly string[], options: ReadOptions): string {
  // The last lines are data even under a title and a header.
  const samples = lines
    .filter((line) => /\d|true|false/i.test(line))
    .slice(-3)
    .map((line) => line.replace(/"[^"]*"/g, '0'))
  const last = samples[samples.length - 1] ?? ''
  const hasComma = last.includes(',') || lines.some((line) => /^[-+]?\d+(,\d+)+$/.test(line))
  const separator = SEPARATORS.find((candidate) => last.includes(candidate)) ?? (hasComma ? ',' : ' ')
  if (separator !== ',' || options.comma === 'separator') return separator
  if (samples.some((line) => /^[-+\d\s,.eE]+$/.test(line) && /\d +[\d.]/.test(line))) return ' '
  return doCommasSeparate(lines, options) ? ',' : NONE
}

/** A spreadsheet's error, such as #DIV/0!, is a bad cell. */
const isComment = (line: string) =>
  (line[0] === '#' && !/^#(N\/A|[A-Z/0]+[!?])/.test(line)) || /^"?sep=.?"?$/.test(line)

function split(line: string, trimmed: string, separator: string, index: number): string[] {
  if (line.includes('"')) {
    const squeezed =
      separator === ' ' ? trimmed.replace(/\s+/g, ' ') : line.replace(/[\r\n]/g, '').replace(/ *" */g, '"')
    const [cells] = decodeAs(`a table at line ${index + 1}`, () =>
      parse(squeezed, { delimiter: separator, relax_quotes: true }),
    )
    return cells.map((cell) => cell.trim())
  }
  if (separator === ' ') return /\s/.test(trimmed) ? trimmed.replace(/ %/g, '%').split(/\s+/) : [trimmed]
  return line.split(separator).map((cell) => cell.trim())
}

/** Where each line starts, and where the last one ends. */
function lineStarts(text: string): Uint32Array {
  function each(found: (start: number) => void): void {
    for (let at = 0, code; at < text.length; at++) {
      if ((code = text.charCodeAt(at)) > RETURN) continue
      if (code === FEED) found(at + 1)
      if (code !== RETURN) continue
      // Some programs double the return before a feed.
      let end = at
      while (text.charCodeAt(end) === RETURN) end++
      if (text.charCodeAt(end) !== FEED) for (; at < end; at++) found(at + 1)
      at = end - 1
    }
  }
  let count = 2
  each(() => count++)
  const starts = new Uint32Array(count).fill(text.length, 1)
  count = 1
  each((start) => (starts[count++] = start))
  return starts
}

export function sheetOfText(bytes: Uint8Array, options: ReadOptions): Sheet {
  const decoded = new TextDecoder(encodingOf(bytes)).decode(bytes)
  if (decoded.includes('\0')) invalid('it is not text in UTF-8 or UTF-16, nor any other format that can be read')
  const text = decoded
    .replaceAll('\x1a', '')
    .replace(/[\uFEFF\u200B]/g, '')
    .replace(/[\u00A0\u2009\u202F]/g, ' ')
  const starts = lineStarts(text)
  const [length, lineAt] = [starts.length - 1, (index: number) => text.slice(starts[index], starts[index + 1])]
  const isContent = (line: string) => line !== '' && !isComment(line)
  const sample = endsOf(length, (i) => isContent(lineAt(i).trim())).map((i) => lineAt(i).trim())
  const separator = separatorOf(sample, options)
  const first = lineAt(0).trim()
  const words = first[0] === '#' && isComment(first) && !first.includes('"') ? first.slice(1).trim() : ''
  return {
    length,
    separator,
    heading: words ? split(words, words, separator, 0) : undefined,
    cellsAt(index) {
      const line = lineAt(index)
      const trimmed = line.trim()
      if (trimmed === '') return separator === '\t' && line.includes('\t') ? [''] : []
      const code = trimmed.charCodeAt(0)
      return (code < 48 || code > 57) && isComment(trimmed) ? undefined : split(line, trimmed, separator, index)
    },
  }
}
