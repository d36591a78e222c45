import type { NdArray } from '../io/array.js'
import { formatTable } from '../io/tables/write.js'
import { Exit, onOneLine, type ExitCode, type Terminal } from './terminal.js'

export interface Report {
  readonly converged: boolean
  readonly table: NdArray
  /** For people, without the last line break. */
  readonly summary: string
  /** For scripts. */
  json(): object
}

interface Destination {
  readonly json?: boolean
  readonly out?: string
  readonly frames?: number
}

/** Ends a command whose result is a table, once any file has been written. */
export function report({ stdout, stderr }: Terminal, { json, out, frames }: Destination, result: Report): ExitCode {
  if (json) {
    stdout.write(`${JSON.stringify(result.json())}\n`)
  } else if (out === undefined) {
    // The table takes standard output, and the summary steps aside.
    stdout.write(formatTable(result.table, ','))
    stderr.write(`${result.summary}\n`)
  } else {
    const written = `${frames ? `${frames} frames to ` : ''}${out}${result.converged ? '' : ' (not converged)'}`
    stdout.write(`${result.summary}\nwrote ${onOneLine(written)}\n`)
  }
  return result.converged ? Exit.fine : Exit.notConverged
}
