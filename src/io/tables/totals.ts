// Rows and columns that are called totals are left out if they add up.
import { invalid } from '../../measures/errors.js'
import { sum, sumOver } from '../../measures/vectors.js'
import { quoted, type ReadOptions } from '../array.js'
import { isTotalName, keyOf } from './patterns.js'
import type { Row } from './sheet.js'

interface Summed {
  readonly name?: string
  /** Its place in a row. */
  readonly j: number
  readonly values: Float64Array
}

/**
 * Printed shares and counts are rounded, so a total may be off by this much. A wider allowance would mistake more rows
 * of data for totals.
 */
const SLACK = 0.02

const isNear = (total: number, parts: number) => Math.abs(total - parts) <= SLACK * Math.abs(total)

/** Whether what is called a total is one. A plain word such as "all" may also be a name like any other. */
function isTrueTotal(name: string, place: string, addsUp: boolean, { totals }: ReadOptions): boolean {
  if (totals ?? addsUp) return true
  if (/^(all|sum)$/.test(keyOf(name))) return false
  return invalid(
    `${place} is called ${quoted(name)}, but is not the sum of the rest; add --totals yes to leave it out, or --totals no to read it`,
  )
}

/** `numberAt` gives NaN for a cell that holds none. */
export const areTrueTotals = (
  rows: readonly Row[],
  columns: readonly Summed[],
  numberAt: (row: Row, j: number) => number,
  options: ReadOptions,
): boolean =>
  rows.every((row) => {
    const addsUp = rows.length === 1 && columns.some(({ j, values }) => j > 0 && isNear(numberAt(row, j), sum(values)))
    return isTrueTotal(row.cells[0], `line ${row.line}`, addsUp, options)
  })

export function totalAmong<C extends Summed>(columns: readonly C[], options: ReadOptions): C | undefined {
  // Beside positions and nothing else, "total" names the masses.
  if (columns.length < 3 || options.columns || options.points || options.totals === false) return undefined
  const total = columns.findLast(({ name, j }) => j > 0 && isTotalName(name))
  if (!total) return undefined
  const parts = columns.filter((column) => column !== total)
  const addsUp = (some: readonly C[]) =>
    total.values.every((value, i) =>
      isNear(
        value,
        sumOver(some.length, (k) => some[k].values[i]),
      ),
    )
  // The first may be positions.
  return isTrueTotal(total.name ?? '', 'a column', addsUp(parts) || addsUp(parts.slice(1)), options) ? total : undefined
}
