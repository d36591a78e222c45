import type { BarycenterMethod } from '../../dispatch/methods.js'
import { describeShape, type NdArray } from '../../io/array.js'
import { extremes, sum } from '../../measures/vectors.js'
import type { Report } from '../report.js'
import { describeBound, describeDamping, describeEpsilon } from '../settings.js'
import { roundedUp, showBound } from '../../measures/rounding.js'
import type { Flags } from './flags.js'
import type { Settings, SolvedFrames } from './frames.js'
import type { Scene } from './scene.js'

const describeQuality = (
  method: BarycenterMethod,
  shortfall: number,
  distance: number | undefined,
  iterations: number,
  assumptions: readonly string[] | undefined,
) =>
  (method === 'sharp'
    ? `objective slopes down by at most ${showBound(shortfall)}`
    : `objective ${describeBound(shortfall, { assumptions })} of the least`) +
  (distance === undefined ? '' : ` and masses within ${roundedUp(distance)} in L1`) +
  (method !== 'exact'
    ? `, after ${iterations} sweeps`
    : iterations > 0
      ? `, after ${iterations} linear programs`
      : ', by quantiles')

/** The worst frame's bounds stand for all. `written` names the files, if there are any. */
export function summaryOf(
  { measures, asWritten }: Scene,
  flags: Flags,
  { method, epsilon, damping, rho, weights }: Settings,
  frames: SolvedFrames,
  array: NdArray,
  written?: readonly string[],
): Report {
  const each = (key: 'tolerance' | 'shortfall' | 'distance' | 'iterations' | 'seconds') =>
    frames.map((frame) => frame[key])
  const [tolerance, shortfall] = [extremes(each('tolerance'))[1], extremes(each('shortfall'))[1]]
  const distance = damping ? extremes(each('distance'))[1] : undefined
  const [iterations, seconds] = [sum(each('iterations')), sum(each('seconds'))]
  const stated = frames.flatMap((frame) => frame.assumptions ?? [])
  const assumptions = stated.length > 0 ? [...new Set(stated)] : undefined
  const converged = frames.every((frame) => frame.converged)
  return {
    converged,
    table: array,
    summary: [
      `${method} barycenter of ${measures.length} measures on ${describeShape(frames[0].shape)} cells, ` +
        `${describeEpsilon(epsilon, flags)}${describeDamping(damping, flags)}` +
        (rho && !flags.frames ? `, of mass ${Number(sum(frames[0].masses).toPrecision(4))}` : ''),
      `${describeQuality(method, shortfall, distance, iterations, assumptions)} in ${seconds.toFixed(2)} s`,
    ].join('\n'),
    json: () => ({
      method,
      epsilon,
      damping,
      rho,
      tolerance,
      ...(flags.frames
        ? { frames: flags.frames }
        : { weights, objective: frames[0].objective, transportedMass: frames[0].transportedMass }),
      ...(flags.frames && measures.length > 2 && { frameWeights: frames.map((frame) => frame.weights) }),
      shape: array.shape,
      converged,
      [method === 'sharp' ? 'stationarity' : 'gap']: shortfall,
      distance,
      assumptions,
      iterations,
      seconds,
      positions: asWritten(frames[0].masses).axes?.map((axis) => Array.from(axis?.positions ?? [])),
      ...(written ? { out: flags.out, animation: written[1] } : { barycenter: Array.from(array.values) }),
    }),
  }
}
