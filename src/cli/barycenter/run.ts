import { barycenterBy, type BarycenterMethod } from '../../crosscheck/methods.js'
import { describeShape } from '../../io/array.js'
import { invalid } from '../../measures/errors.js'
import { checkCells, shapeOf } from '../../measures/support.js'
import { extremes, sum } from '../../measures/vectors.js'
import { frameCount, framesOf, type Frame } from '../../pictures/layout.js'
import { roundedUp } from '../../solvers/run/accuracy.js'
import { carried } from '../../solvers/barycenter/carry.js'
import type { Execution } from '../../solvers/run/driver.js'
import { runFreeSupport } from '../free-support.js'
import { progressBar } from '../progress/bar.js'
import { warnIfLong } from '../progress/forecast.js'
import { checkNoCloudFlags } from '../reading/inputs.js'
import { openProof } from '../proof-files.js'
import { report } from '../report.js'
import { describeDamping, describeEpsilon, epsilonFor, problemOf } from '../settings.js'
import { judged, solveWithProgress } from '../solving.js'
import { complain, type ExitCode, type Terminal } from '../terminal.js'
import type { Defaults } from './defaults.js'
import type { Flags } from './flags.js'
import { arranged, openDestination } from './outputs.js'
import { ringingIn } from './ringing.js'
import { readScene, type Scene } from './scene.js'

function checkFlags(flags: Flags): void {
  if (flags.proof !== undefined && flags.points) invalid('a free support has no proof; leave --proof out')
  if (flags.proof !== undefined && flags.frames)
    invalid('--proof is for one barycenter; leave --frames out, and give --weights')
  if (flags.points && (flags.size || flags.background))
    invalid(`--${flags.size ? 'size' : 'background'} is not for point clouds; leave it out`)
  if (flags.points) return
  checkNoCloudFlags(flags)
  if (flags.maxPoints) invalid('--max-points limits a cloud; add --points')
}

function layoutOf({ measures }: Scene, { frames, weights }: Flags): Frame[] | undefined {
  if (frames === undefined) return undefined
  const inputs = measures.length
  checkCells('the strip', frameCount(Math.min(Math.max(inputs, 2), 4), frames) * measures[0].masses.length)
  if (inputs < 2 || inputs > 4)
    invalid(`--frames interpolates between two, three or four inputs, but there are ${inputs}`)
  if (weights) invalid('--frames sets the weights itself; leave --weights out')
  return framesOf(inputs, frames)
}

function settingsOf({ measures, support, matrix }: Scene, flags: Flags, { blur, damping }: Defaults) {
  const problem = problemOf(measures, flags, { matrix, blur: blur?.(measures, support) })
  const { method, epsilon } = problem
  return {
    ...problem,
    support,
    algorithm: flags.algorithm,
    epsilon: epsilonFor(method, epsilon, flags),
    damping: flags.damping ?? damping[method],
  }
}

async function solveFrame(
  terminal: Terminal,
  label: string,
  scene: Scene,
  flags: Flags,
  settings: ReturnType<typeof settingsOf>,
  isPainted = false,
  onProgress?: Execution['onProgress'],
) {
  const { measures, styles = [] } = scene
  const { result, ...rest } = await solveWithProgress(
    terminal,
    label,
    flags,
    (execution) => barycenterBy(measures, { ...settings, proof: flags.proof !== undefined, ...execution }),
    onProgress,
  )
  const { epsilon, cost, weights } = settings
  const cargo = styles.map(({ tints }) => tints)
  const hasCargo = isPainted && 'scalings' in result && epsilon !== undefined && cargo.some(Boolean)
  return {
    ...rest,
    shape: shapeOf(scene.support),
    masses: result.measure.masses,
    carried: hasCargo
      ? judged(terminal, label, carried(measures, result, cargo, { epsilon, cost, weights })).result
      : undefined,
    proof: 'proof' in result ? result.proof : undefined,
    shortfall: 'gap' in result ? result.gap : result.stationarity,
    distance: 'distance' in result ? result.distance : undefined,
    objective: 'objective' in result ? result.objective : undefined,
    tolerance: result.tolerance,
    iterations: result.iterations,
  }
}

const describeQuality = (
  method: BarycenterMethod,
  shortfall: number,
  distance: number | undefined,
  iterations: number,
) =>
  (method === 'sharp'
    ? `objective slopes down by at most ${shortfall.toExponential(1)}`
    : `objective proved within ${shortfall.toExponential(1)} of the least`) +
  (distance === undefined ? '' : ` and masses within ${roundedUp(distance)} in L1`) +
  `, after ${iterations} ${method === 'exact' ? 'linear programs' : 'sweeps'}`

export async function runBarycenter(
  terminal: Terminal,
  files: string[],
  given: Flags,
  defaults: Defaults,
): Promise<ExitCode> {
  checkFlags(given)
  if (given.points) return runFreeSupport(terminal, files, given)
  const flags = { ...given, background: given.background ?? defaults.background }
  const scene = await readScene(terminal, files, flags, defaults.longestSide?.[flags.frames ? 'ofFrames' : 'ofOne'])
  const { measures, support } = scene
  const settings = settingsOf(scene, flags, defaults)
  const { method, epsilon, damping, weights } = settings
  const layout = layoutOf(scene, flags) ?? [{ weights, row: 0, column: 0 }]
  if (scene.styles && flags.out === undefined && !flags.json)
    invalid('the result is a picture; say where it goes, as in --out mean.png')
  const destination = flags.out === undefined ? undefined : openDestination(terminal, flags.out, scene, flags)
  const writeProof = openProof(terminal, flags, scene.files, measures)
  if (measures.length === 1 && !flags.stack)
    complain(terminal, `${files[0]} is the only input; if its first axis lists measures, add --stack`)

  warnIfLong(terminal, { ...settings, measures, executor: flags.executor, times: layout.length, canResize: true })

  const bar = progressBar(terminal, layout.length > 1 ? `${layout.length} frames` : 'barycenter')
  const frames: (Frame & Awaited<ReturnType<typeof solveFrame>>)[] = []
  for (const [i, frame] of layout.entries()) {
    const label = layout.length > 1 ? `frame ${i + 1}/${layout.length}` : 'barycenter'
    const own = { ...settings, weights: [...frame.weights] }
    frames.push({
      ...frame,
      ...(await solveFrame(
        terminal,
        label,
        scene,
        flags,
        own,
        destination?.isPainted,
        bar({ index: i, count: layout.length }),
      )),
    })
  }
  terminal.status('writing')
  const written = await destination?.write(frames)
  writeProof?.(frames[0])
  const isPlain = (flags.power ?? 2) === 2 && !scene.matrix && measures.every((input) => input.support === support)
  const mayRing = (method === 'debiased' || method === 'product') && !damping && isPlain
  const ringing = mayRing ? ringingIn(frames, measures) : undefined
  if (ringing) complain(terminal, ringing)

  const each = <Key extends 'tolerance' | 'shortfall' | 'distance' | 'iterations' | 'seconds'>(key: Key) =>
    frames.map((frame) => frame[key] ?? 0)
  const [tolerance, shortfall, furthest] = (['tolerance', 'shortfall', 'distance'] as const).map(
    (key) => extremes(each(key))[1],
  )
  const [iterations, seconds, distance] = [
    sum(each('iterations')),
    sum(each('seconds')),
    damping ? furthest : undefined,
  ]
  const converged = frames.every((frame) => frame.converged)
  const array = arranged(scene, frames, destination?.kind ?? (flags.json ? 'array' : 'table'))
  return report(
    terminal,
    { ...flags, out: written?.join(' and '), frames: flags.frames && frames.length },
    {
      converged,
      table: array,
      summary: [
        `${method} barycenter of ${measures.length} measures on ${describeShape(frames[0].shape)} cells, ` +
          `${describeEpsilon(epsilon, flags)}${describeDamping(damping, flags)}`,
        `${describeQuality(method, shortfall, distance, iterations)} in ${seconds.toFixed(2)} s`,
      ].join('\n'),
      json: () => ({
        method,
        epsilon,
        damping,
        tolerance,
        ...(flags.frames ? { frames: flags.frames } : { weights, objective: frames[0].objective }),
        ...(flags.frames && measures.length > 2 && { frameWeights: layout.map((frame) => frame.weights) }),
        shape: array.shape,
        converged,
        [method === 'sharp' ? 'stationarity' : 'gap']: shortfall,
        distance,
        iterations,
        seconds,
        positions: scene.asWritten(frames[0].masses).axes?.map((axis) => Array.from(axis?.positions ?? [])),
        ...(written ? { out: flags.out, animation: written[1] } : { barycenter: Array.from(array.values) }),
      }),
    },
  )
}
