import type { Progress } from '../solvers/run.js'
import type { Terminal } from './terminal.js'

const WIDTH = 20
const REDRAW_MILLISECONDS = 80
const CLEAR_LINE = '\r\x1b[K'

export interface ProgressBar {
  readonly onProgress?: (progress: Progress) => void
  clear(): void
}

/** Fills as the proved error falls to the tolerance, on a logarithmic scale. Silent unless standard error is a terminal. */
export function progressBar({ stderr }: Terminal, label: string): ProgressBar {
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
      const bar = '█'.repeat(Math.round(WIDTH * share)).padEnd(WIDTH, '░')
      const state = Number.isFinite(reached)
        ? `${reached.toExponential(1)} → ${tolerance.toExponential(0)}`
        : 'starting'
      stderr.write(CLEAR_LINE + `${label} ${bar} sweep ${iterations}, ${state}`.slice(0, (stderr.columns || 80) - 1))
    },
    clear: () => stderr.write(CLEAR_LINE),
  }
}
