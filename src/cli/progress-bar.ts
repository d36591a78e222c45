import type { Progress } from '../solvers/run/run.js'
import type { Terminal } from './terminal.js'

const WIDTH = 20
const REDRAW_MILLISECONDS = 80
const CLEAR_LINE = '\r\x1b[K'

export interface ProgressBar {
  readonly onProgress?: (progress: Progress) => void
  clear(): void
}

function draw(stderr: Terminal['stderr'], label: string, share: number, state: string): void {
  const bar = '█'.repeat(Math.round(WIDTH * share)).padEnd(WIDTH, '░')
  stderr.write(CLEAR_LINE + `${label} ${bar} ${state}`.slice(0, (stderr.columns || 80) - 1))
}

/** Fills as the proved error falls to the tolerance, on a logarithmic scale. Silent unless standard error is a terminal. */
export function progressBar({ stderr }: Terminal, label: string, unit: string): ProgressBar {
  if (!stderr.isTTY) return { clear() {} }
  let drawnAt = -Infinity
  let worst = 0
  return {
    onProgress({ iterations, reached, tolerance }) {
      if (Number.isFinite(reached)) worst = Math.max(worst, reached)
      if (performance.now() - drawnAt < REDRAW_MILLISECONDS) return
      drawnAt = performance.now()
      const share =
        worst > tolerance && reached <= worst ? Math.min(1, Math.log(worst / reached) / Math.log(worst / tolerance)) : 0
      const state = Number.isFinite(reached)
        ? `${reached.toExponential(1)} → ${tolerance.toExponential(0)}`
        : 'starting'
      draw(stderr, label, share, `${unit} ${iterations}, ${state}`)
    },
    clear: () => stderr.write(CLEAR_LINE),
  }
}

/** Fills by one of `total` at each `advance`. */
export function countingBar({ stderr }: Terminal, label: string, total: number): { advance(): void; clear(): void } {
  let done = 0
  return {
    advance: () => stderr.isTTY && draw(stderr, label, ++done / total, `${done} of ${total}`),
    clear: () => stderr.isTTY && stderr.write(CLEAR_LINE),
  }
}
