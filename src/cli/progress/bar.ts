import type { Progress } from '../../engine/run/run.js'
import type { Terminal } from '../terminal.js'
import { inWords } from './clock.js'

const WIDTH = 20
const REDRAW_MILLISECONDS = 80

/** Draws the share that is done, and the time left at the pace so far. It starts at once. */
function barOn(terminal: Terminal, label: string): (share: number, isUrgent?: boolean) => void {
  const startedAt = performance.now()
  let drawnAt = -Infinity
  terminal.status(`${label}: starting`)
  return (share, isUrgent = false) => {
    const now = performance.now()
    if (now - drawnAt < REDRAW_MILLISECONDS && !isUrgent) return
    drawnAt = now
    const seconds = (now - startedAt) / 1000
    const left = Number(((seconds * (1 - share)) / share).toPrecision(1))
    const outlook = seconds < 1 || share < 0.1 ? 'working' : left < 2 ? 'nearly done' : `about ${inWords(left)} left`
    terminal.status(`${label} ${'█'.repeat(Math.round(WIDTH * share)).padEnd(WIDTH, '░')} ${outlook}`)
  }
}

/** A piece of some work: the `index`th of `count`. */
export interface Part {
  readonly index: number
  readonly count: number
}

/** Gives an `onProgress` for each of several solves. Each fills its part as its error falls, on a logarithmic scale. */
export function progressBar(terminal: Terminal, label: string): (part?: Part) => (progress: Progress) => void {
  const draw = barOn(terminal, label)
  return ({ index, count } = { index: 0, count: 1 }) => {
    let [worst, share] = [0, 0]
    return ({ reached, tolerance }) => {
      if (Number.isFinite(reached)) worst = Math.max(worst, reached)
      // The error also rises at times, and the bar does not go back.
      if (worst > tolerance && reached <= worst)
        share = Math.max(share, Math.min(0.95, Math.log(worst / reached) / Math.log(worst / tolerance)))
      draw((index + share) / count)
    }
  }
}

/** Gives the function that fills it by one of `total`. */
export function countingBar(terminal: Terminal, label: string, total: number): () => void {
  const draw = barOn(terminal, `${label}, ${total} in all`)
  let done = 0
  return () => draw(++done / total, done === total)
}
