import type { Clock } from './progress/clock.js'

/** The streams that the command talks through. */
export interface Streams {
  readonly stdin: AsyncIterable<Uint8Array>
  readonly stdout: { write(text: string, done?: (error?: Error | null) => void): unknown }
  readonly stderr: { write(text: string): unknown; readonly isTTY?: boolean; readonly columns?: number }
}

export interface Terminal extends Streams {
  /** Says what is going on, until anything else is written. With no words it wipes that. */
  status(words?: string): void
}

export const Exit = { fine: 0, checkFailed: 1, badInput: 2, notConverged: 3, conditional: 4 } as const

export type ExitCode = (typeof Exit)[keyof typeof Exit]

const CLEAR_LINE = '\r\x1b[K'

const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Cells, file names and adapters may hold anything, and must not steer the terminal. The escapes are JSON's too. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, escaped)

/** For words from outside, which must not forge a line. */
export const onOneLine = (text: string): string => printable(text).replace(/[\n\t]/g, escaped)

/** `clock` keeps the status line's time running while this thread is busy. */
export function terminalOn({ stdin, stdout, stderr }: Streams, clock?: Clock): Terminal {
  let isShown = false
  function status(words?: string): void {
    if (words === undefined && !isShown) return
    isShown = words !== undefined
    const line = words === undefined ? '' : onOneLine(words).slice(0, (stderr.columns || 80) - 16)
    const draw = () => stderr.isTTY && stderr.write(CLEAR_LINE + line + ((isShown && clock?.elapsed()) || ''))
    if (clock) clock.show(line, draw)
    else draw()
  }
  return {
    stdin,
    status,
    stdout: { write: (text, done) => (status(), stdout.write(printable(text), done)) },
    stderr: { write: (text) => (status(), stderr.write(printable(text))) },
  }
}

export function complain({ stderr }: Terminal, message: string): void {
  stderr.write(`debiased-sinkhorn: ${onOneLine(message)}\n`)
}
