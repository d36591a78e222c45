// A table as masses on a grid, or as points.
import { invalid } from '../../measures/errors.js'
import { sortedOrder } from '../../measures/order.js'
import { extremes, sum, tabulate } from '../../measures/vectors.js'
import { listed, quoted, type Axis, type Contents, type ReadOptions } from '../array.js'
import { plainValue, positionOf } from './numerals.js'
import {
  counts,
  isCorner,
  isCountName,
  isEven,
  isIdName,
  isMassName,
  isMonotone,
  isPositionName,
  isSeries,
} from './patterns.js'
import { sampleOf, type Sheet } from './sheet.js'
import { columnCalled, tableOf, titleOf, type Column, type Table } from './table.js'
import { sheetOfText } from './text.js'

/**
 * This many rows are unlikely to be in order by chance. With fewer, masses would more often be mistaken for positions.
 */
const MANY_ROWS = 8
/**
 * A file of at most this many lines, whose one row has more than this many cells, is read as a plain list. That saves a
 * record for each column, but skips the search for the columns' roles.
 */
const [FEW_LINES, LONG_ROW] = [4, 1000]

const rowAfterRow = (columns: readonly Column[], height: number) =>
  columns.length === 1
    ? columns[0].values
    : tabulate(
        height * columns.length,
        (cell) => columns[cell % columns.length].values[Math.floor(cell / columns.length)],
      )

const namesOf = (columns: readonly Column[]) =>
  columns[0].name === undefined ? undefined : columns.map(({ name = '' }) => name)

/** Whether the first column holds the positions of the others' bins. Gives `undefined` where it may. */
function holdsPositions(
  { name, values }: Column,
  others: readonly Column[],
  { stack, byColumn }: ReadOptions,
): boolean | undefined {
  if (others.length === 0 || values.length < 2) return false
  if (!isMonotone(values)) {
    // pandas' value_counts puts the commonest first.
    const isByCount = name === '' && others[0].values.every((count, i, all) => i === 0 || count <= all[i - 1])
    const isNamedSo = isPositionName(name) || (isCountName(others[0].name) && !isIdName(name))
    return others.length === 1 && !stack && !byColumn && (isByCount || isNamedSo) ? undefined : false
  }
  const isTelling = isEven(values) || values.length >= MANY_ROWS
  if (name === undefined) {
    // What this program writes has a whole mass in all, and 1 2, 3 4, 5 6 is one run of numbers.
    const total = sum(values) + sum(others[0].values)
    const isOurs =
      Math.abs(total - Math.round(total)) < 1e-9 && [values, others[0].values].every((list) => extremes(list)[1] <= 1)
    const isOneRun = isEven(values) && isEven(others[0].values) && values.length < MANY_ROWS
    return others.length === 1 && isTelling && !stack && !isOurs && !isOneRun ? undefined : false
  }
  const names = others.map((other) => other.name ?? '')
  if (name === '')
    return (
      !isEven([-1, ...values]) && !isEven([0, ...values]) && (others.length === 1 || isMonotone(names.map(positionOf)))
    )
  if (isCorner(name) || isIdName(name) || isSeries([name, ...names])) return false
  if (isPositionName(name) || isMonotone(names.map(positionOf))) return true
  if (stack || byColumn) return isTelling || (byColumn && values.length > 2 ? undefined : false)
  return values.length > 2 || isCountName(names[0])
}

/** Two columns of which each bin's end is the next one's start. */
const areEdges = (starts: Column, ends: Column | undefined) =>
  ends !== undefined &&
  starts.values.length > 2 &&
  starts.values.every((start, i) => i === 0 || start === ends.values[i - 1])

function positionsIn(table: Table, options: ReadOptions): { axis?: Axis; masses: readonly Column[] } {
  const { columns } = table
  const isSwapped =
    table.first && columns.length === 2 && isCountName(columns[0].name) && isPositionName(columns[1].name)
  const first = isSwapped ? columns[1] : table.first
  const others = columns.filter((column) => column !== first)
  if (options.positions && (!first || others.length === 0))
    invalid('--positions yes needs a first column of numbers, and masses beside it')
  const isPositions =
    first !== undefined &&
    (options.positions ??
      holdsPositions(first, others, options) ??
      invalid(
        'its first column may hold positions or masses; add --positions yes or --positions no, or --points for a cloud',
      ))
  if (!isPositions) return { masses: columns }
  if (!isMonotone(first.values) && first.values.length > 1) {
    const order = sortedOrder(first.values)
    const [{ values: positions }, ...masses] = [first, ...others].map((column) => ({
      ...column,
      values: tabulate(order.length, (i) => column.values[order[i]]),
    }))
    const twice = positions.find((position, i) => position === positions[i + 1])
    if (twice !== undefined) invalid(`the position ${twice} stands in two rows; merge them, or add --points`)
    return { axis: { name: first.name, positions }, masses }
  }
  if (others.length < 2 || !areEdges(first, others[0]))
    return { axis: { name: first.name, positions: first.values }, masses: others }
  return {
    axis: { name: 'centre', positions: first.values.map((start, i) => (start + others[0].values[i]) / 2) },
    masses: others.slice(1),
  }
}

/** Rows with nothing in them are refused, since leaving one out would shift the bins after it. */
function withGaps(
  values: Float64Array,
  { gaps, height }: Table,
  { missingAsZero, skipEmpty }: ReadOptions,
): Float64Array {
  if (gaps.length === 0 || skipEmpty) return values
  if (!missingAsZero)
    invalid(
      `line ${gaps[0][0]} is empty, and may be bins with no data; add --missing-as-zero to count them as 0, or --skip-empty to close the gap`,
    )
  const width = values.length / height
  const filled = new Float64Array(values.length + gaps.length * width)
  const cuts = [0, ...gaps.map(([, before]) => before), height]
  for (let g = 0; g <= gaps.length; g++)
    filled.set(values.subarray(cuts[g] * width, cuts[g + 1] * width), (cuts[g] + g) * width)
  return filled
}

const describeAxis = ({ name, positions }: Axis) =>
  `positions ${name ? `${quoted(name)} ` : ''}from ${positions[0]} to ${positions[positions.length - 1]}`

function asMasses(table: Table, options: ReadOptions): Contents {
  const { height, labels } = table
  const { axis: down, masses } = options.isCost
    ? { masses: table.columns, axis: undefined }
    : positionsIn(table, options)
  const names = namesOf(masses)
  const inHeader = Float64Array.from(names ?? [], positionOf)
  const areRowsMeasures = !options.byColumn && (options.stack || labels !== undefined || height === 1)
  const isCounted = names !== undefined && (counts(names, 0) || counts(names, 1))
  const isAcross =
    isMonotone(inHeader) &&
    !options.isCost &&
    options.positions !== false &&
    (down !== undefined || (areRowsMeasures && !isCounted))
  const across = isAcross ? { positions: inHeader } : undefined
  const lists = down && !across ? 'columns' : across && !down ? 'rows' : undefined

  const isShiftable = !down && !options.stack && !labels
  const read = rowAfterRow(masses, height)
  const values = isShiftable ? withGaps(read, table, options) : read
  const namesSeries =
    names &&
    !lists &&
    !across &&
    !labels &&
    !options.byColumn &&
    !options.isCost &&
    masses.length > 1 &&
    height > masses.length &&
    !isSeries(names)
  const mayBeHeader =
    !table.isHeaded && options.header === undefined && masses.length === 1 && values[0] === 0 && values[1] >= 1
  return {
    shape: [values.length / masses.length, masses.length],
    values,
    names,
    axes: down || across ? [down, across] : undefined,
    lists,
    labels,
    reading: [
      table.isHeaded ? 'a header' : `no header${mayBeHeader ? ' (if the first 0 is one, add --header yes)' : ''}`,
      ...(labels ? ['named rows'] : []),
      ...[down, across].flatMap((axis) => (axis ? describeAxis(axis) : [])),
      ...(names && !across && (down || masses.length === 1) ? [`masses in ${listed(masses.map(titleOf))}`] : []),
      ...table.reading,
    ],
    notes: namesSeries
      ? [
          `the header names ${names.length} series (${listed(names.map(quoted))}); to take each column as a measure, add --by-column`,
        ]
      : [],
  }
}

function asPoints({ columns, height, isHeaded, reading }: Table, { mass }: ReadOptions): Contents {
  const masses =
    mass === undefined ? columns.find(({ name }) => isMassName(name)) : columnCalled(columns, mass, '--mass')
  return {
    shape: [height, columns.length],
    values: rowAfterRow(columns, height),
    names: namesOf(columns),
    massColumn: masses ? columns.indexOf(masses) : -1,
    reading: [isHeaded ? 'a header' : 'no header', ...reading],
  }
}

/** One long row of plain numbers has no roles to find, and a record for each column would dwarf it. */
function asLongRow(sheet: Sheet, { header, index, positions, columns, points }: ReadOptions): Contents | undefined {
  if (sheet.length > FEW_LINES || header || index || positions || columns || points) return undefined
  const [{ cells } = { cells: [] }, ...others] = sampleOf(sheet)
  const values = tabulate(others.length === 0 && cells.length > LONG_ROW ? cells.length : 0, (j) =>
    plainValue(cells[j]),
  )
  const isList = values.length > 0 && values.every(Number.isFinite)
  return isList ? { shape: [1, values.length], values, reading: ['no header'] } : undefined
}

/** Always two axes: rows, then columns. */
export const readSheet = (sheet: Sheet, options: ReadOptions): Contents =>
  asLongRow(sheet, options) ?? (options.points ? asPoints : asMasses)(tableOf(sheet, options), options)

export const decodeTable = (bytes: Uint8Array, options: ReadOptions): Contents =>
  readSheet(sheetOfText(bytes, options), options)
