import { cannotCombine, invalid } from '../../measures/errors.js'
import { checkCells } from '../../measures/support.js'
import { frameCount, framesOf, type Frame } from '../../pictures/layout.js'
import { runFreeSupport } from '../free-support.js'
import { warnIfLong } from '../progress/forecast.js'
import { openProof } from '../proof-files.js'
import { checkNoCloudFlags } from '../reading/inputs.js'
import { report } from '../report.js'
import { complain, type ExitCode, type Terminal } from '../terminal.js'
import type { Defaults } from './defaults.js'
import type { Flags } from './flags.js'
import { settingsOf, solveFrames } from './frames.js'
import { arranged, openDestination } from './outputs.js'
import { ringingIn } from './ringing.js'
import { readScene, type Scene } from './scene.js'
import { summaryOf } from './summary.js'

function checkFlags(flags: Flags): void {
  if (flags.proof !== undefined && flags.points) cannotCombine('--proof', '--points')
  if (flags.proof !== undefined && flags.frames)
    cannotCombine('--proof', '--frames', 'Give --weights in place of --frames')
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
  const { method, damping, weights } = settings
  const layout = layoutOf(scene, flags) ?? [{ weights, row: 0, column: 0 }]
  if (scene.styles && flags.out === undefined && !flags.json)
    invalid('the result is a picture; say where it goes, as in --out mean.png')
  const destination = flags.out === undefined ? undefined : openDestination(terminal, flags.out, scene, flags)
  const writeProof = openProof(terminal, flags, scene.files, measures)
  if (measures.length === 1 && !flags.stack)
    complain(terminal, `${files[0]} is the only input; if its first axis lists measures, add --stack`)

  warnIfLong(terminal, { ...settings, measures, executor: flags.executor, times: layout.length, canResize: true })

  const frames = await solveFrames(terminal, scene, flags, settings, layout, destination?.isPainted)
  terminal.status('writing')
  const written = await destination?.write(frames)
  writeProof?.(frames[0])
  const isPlain =
    (flags.power ?? 2) === 2 && !flags.rho && !scene.matrix && measures.every((input) => input.support === support)
  const mayRing = (method === 'debiased' || method === 'product') && !damping && isPlain
  const ringing = mayRing ? ringingIn(frames, measures) : undefined
  if (ringing) complain(terminal, ringing)

  const array = arranged(scene, frames, destination?.kind ?? (flags.json ? 'array' : 'table'))
  const where = { json: flags.json, out: written?.join(' and '), frames: flags.frames && frames.length }
  return report(terminal, where, summaryOf(scene, flags, settings, frames, array, written))
}
