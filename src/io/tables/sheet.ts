/** Lines of cells, each made when it is asked for, so that a long table is never held as strings. */
export interface Sheet {
  readonly length: number
  /** Trimmed. A blank line has none, and a comment is `undefined`. */
  cellsAt(index: number): readonly string[] | undefined
  /** A blank stands for any run of white space. */
  readonly separator: string
  /** The words of a comment on the first line, which is how numpy.savetxt writes a header. */
  readonly heading?: readonly string[]
}

export interface Row {
  /** Counted from 1, as an editor does. */
  readonly line: number
  readonly cells: readonly string[]
}

export const isFilled = (cell: string): boolean => cell !== ''

/**
 * The layout of a table is judged by this many lines at its start, and this many at its end. More lines would catch
 * more irregular files, but slow the reading of every large one.
 */
const [HEAD, TAIL] = [2000, 20]
/** Fewer of each do where lines are so long that they have this many cells in all. */
const MOST_CELLS = 100_000
const FEWEST_ROWS = 4

/** The indices of the first and the last lines that pass a test. */
export function endsOf(length: number, test: (index: number) => boolean): number[] {
  const [head, tail]: number[][] = [[], []]
  let next = 0
  for (; next < length && head.length < HEAD; next++) if (test(next)) head.push(next)
  for (let i = length - 1; i >= next && tail.length < TAIL; i--) if (test(i)) tail.unshift(i)
  return [...head, ...tail]
}

export function sampleOf({ length, cellsAt }: Sheet): Row[] {
  const rows: Row[] = []
  const add = (index: number, at: number, cells = cellsAt(index)) => {
    if (cells?.some(isFilled)) rows.splice(at, 0, { line: index + 1, cells })
    return cells?.length ?? 0
  }
  let next = 0
  for (let cells = 0; next < length && rows.length < HEAD && (cells < MOST_CELLS || rows.length < FEWEST_ROWS); next++)
    cells += add(next, rows.length)
  const head = rows.length
  for (
    let i = length - 1, cells = 0;
    i >= next && rows.length < head + TAIL && (cells < MOST_CELLS || rows.length === head);
    i--
  )
    cells += add(i, head)
  return rows
}
