// Solving for each frame in turn.
import { barycenterBy } from '../../dispatch/methods.js'
import { shapeOf } from '../../measures/support.js'
import type { Frame } from '../../pictures/layout.js'
import { carried } from '../../engine/barycenter/carry.js'
import { progressBar } from '../progress/bar.js'
import { epsilonFor, problemOf } from '../settings.js'
import { judged, solveWithProgress } from '../solving.js'
import type { Terminal } from '../terminal.js'
import type { Defaults } from './defaults.js'
import type { Flags } from './flags.js'
import type { Scene } from './scene.js'

export function settingsOf({ measures, support, matrix }: Scene, flags: Flags, { blur, damping }: Defaults) {
  const problem = problemOf(measures, flags, { matrix, blur: blur?.(measures, support) })
  const { method, epsilon } = problem
  return {
    ...problem,
    support,
    algorithm: flags.algorithm,
    epsilon: epsilonFor(method, epsilon, flags),
    rho: flags.rho,
    damping: flags.damping ?? (flags.rho ? undefined : damping[method]),
  }
}

export type Settings = ReturnType<typeof settingsOf>

/** With `isPainted`, the inputs' colours are carried to each frame. */
export async function solveFrames(
  terminal: Terminal,
  { measures, support, styles = [] }: Scene,
  flags: Flags,
  settings: Settings,
  layout: readonly Frame[],
  isPainted = false,
) {
  const [{ epsilon, cost, rho }, count, cargo] = [settings, layout.length, styles.map(({ tints }) => tints)]
  const bar = progressBar(terminal, count > 1 ? `${count} frames` : 'barycenter')
  const frames = []
  for (const [index, frame] of layout.entries()) {
    const [label, { weights }] = [count > 1 ? `frame ${index + 1}/${count}` : 'barycenter', frame]
    const options = { ...settings, weights, proof: flags.proof !== undefined }
    const { result, converged, seconds } = await solveWithProgress(
      terminal,
      label,
      flags,
      (execution) => barycenterBy(measures, { ...options, ...execution }),
      bar({ index, count }),
    )
    const hasCargo = isPainted && 'scalings' in result && epsilon !== undefined && cargo.some(Boolean)
    frames.push({
      ...frame,
      converged,
      seconds,
      shape: shapeOf(support),
      masses: result.measure.masses,
      carried: hasCargo
        ? judged(terminal, label, carried(measures, result, cargo, { epsilon, cost, rho, weights })).result
        : undefined,
      proof: 'proof' in result ? result.proof : undefined,
      assumptions: 'assumptions' in result ? result.assumptions : undefined,
      shortfall: 'gap' in result ? result.gap : result.stationarity,
      distance: ('distance' in result && result.distance) || 0,
      transportedMass: 'transportedMass' in result ? result.transportedMass : undefined,
      objective: 'objective' in result ? result.objective : undefined,
      tolerance: result.tolerance,
      iterations: result.iterations,
    })
  }
  return frames
}

export type SolvedFrames = Awaited<ReturnType<typeof solveFrames>>
