import { invalid } from '../../measures/errors.js'
import { listed, quoted, type Contents, type ReadOptions } from '../array.js'
import { decodeLater } from '../library-errors.js'
import { readSheet } from './read.js'

const textOf = (cell: unknown) =>
  cell instanceof Date ? cell.toISOString().replace('T00:00:00.000Z', '') : String(cell ?? '').trim()

/** The sheet that is asked for, or else the only one with anything in it. */
export async function decodeXlsx(bytes: Uint8Array, options: ReadOptions): Promise<Contents> {
  const { default: readWorkbook } = await import('read-excel-file/universal')
  const all = await decodeLater('.xlsx', () => readWorkbook(new Uint8Array(bytes).buffer))
  const wanted = options.sheet?.toLowerCase()
  const sheets = all.filter(({ data }) => data.length > 0)
  if (sheets.length === 0) invalid('it is empty')
  const names = listed(sheets.map(({ sheet }) => quoted(sheet)))
  if (wanted === undefined && sheets.length > 1) invalid(`it has the sheets ${names}; choose one, as in --sheet 1`)
  const { sheet, data } =
    wanted === undefined
      ? sheets[0]
      : (all.find((each) => each.sheet.toLowerCase() === wanted) ??
        all[Number(wanted) - 1] ??
        invalid(`it has no sheet ${quoted(wanted)}, but ${names}`))
  const contents = readSheet({ length: data.length, separator: '\t', cellsAt: (row) => data[row].map(textOf) }, options)
  return { ...contents, reading: [`sheet ${quoted(sheet)}`, ...(contents.reading ?? [])] }
}
