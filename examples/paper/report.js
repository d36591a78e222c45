const CLEAR_LINE = '\r\x1b[K'

/** Findings go to standard output. Progress goes to standard error: in place on a terminal, else a line now and then. */
export function terminalReport({ stdout, stderr } = process) {
  const interval = stderr.isTTY ? 100 : 10_000
  let shownAt = performance.now()
  return {
    say(line) {
      if (stderr.isTTY) stderr.write(CLEAR_LINE)
      stdout.write(`${line}\n`)
    },
    progress(line) {
      if (performance.now() - shownAt < interval) return
      shownAt = performance.now()
      stderr.write(stderr.isTTY ? CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1) : `  ${line}\n`)
    },
  }
}

/** An `onProgress` for a solver. */
export const following =
  (report, label) =>
  ({ iterations, reached, tolerance }) =>
    report.progress(
      `${label}: step ${iterations}${reached < Infinity ? `, ${reached.toExponential(1)} → ${tolerance}` : ''}`,
    )

export async function timed(work) {
  const start = performance.now()
  const result = await work()
  return { result, seconds: (performance.now() - start) / 1000 }
}

export const duration = (seconds) => `${Number(seconds.toPrecision(seconds < 100 ? 2 : 3))} s`
