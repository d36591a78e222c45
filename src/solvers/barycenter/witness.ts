import { costSize } from '../../geometry/range.js'
import { occupiedPart, spreadLogs } from '../../measures/occupied.js'
import { extremes } from '../../measures/vectors.js'
import type { Witness } from '../../proof/format.js'
import { ascend } from '../ascent.js'
import { asLogs } from '../run/proofs.js'
import type { Run, Steps } from '../run/run.js'
import { gapOf, type Certificate } from './certificate.js'
import type { Problem } from './problem.js'
import type { Sweep } from './sweep.js'

/** The checker prices loose marginals simply, so the plans are solved until they hide only this share of the gap. */
const POLISHED_SHARE = 0.02
const POLISHING_SWEEPS = 500

/** Logarithms on each input's occupied cells, as the witness lists them. */
const byInput = ({ inputs, inputCount }: Problem, logs: readonly Float64Array[]) =>
  Array.from({ length: inputCount }, (_, index) => {
    const k = inputs.findIndex((input) => input.index === index)
    return k < 0 ? null : asLogs(spreadLogs(occupiedPart(inputs[k].masses).cells, inputs[k].masses.length, logs[k]))
  })

/** K e must cover P in cells that only forbidden moves lead to, so e gets a trace there that no bound can feel. */
function positive({ geometry }: Problem, logE: Float64Array): Float64Array {
  if (geometry.kind !== 'matrix') return logE
  const floor = extremes(logE)[1] - 1000 - (2 * costSize(geometry)) / geometry.epsilon
  return logE.map((log) => Math.max(log, floor))
}

/** What proves a certificate of the sweep's α to the checker. It moves the sweep's plans, but not α. */
export function* witnessOf(run: Run, sweep: Sweep, certificate: Certificate): Steps<Witness> {
  const { problem } = sweep
  function* rows(): Steps<Float64Array[]> {
    const logs = []
    for (const a of sweep.rows) logs.push(yield* run.download(a))
    return logs
  }
  const unpolished = yield* rows()
  const goal = POLISHED_SHARE * gapOf(certificate)
  // Light inputs hide little, but round a wall the checker wants every marginal tight.
  const hasWalls = problem.inputs.some(
    ({ geometry }) => geometry.kind === 'matrix' && geometry.allowedRange !== undefined,
  )
  let first: number | undefined
  const polished = yield* ascend(
    run.aside(goal, POLISHING_SWEEPS),
    sweep.towardsTarget,
    ({ slack, noise, marginalError, rounding }) => {
      first ??= slack + noise
      return slack <= goal && (!hasWalls || marginalError <= rounding)
    },
  )
  const { logA = unpolished, logE } = certificate.lower.witness ?? {}
  return {
    logA: byInput(problem, polished.slack + polished.noise <= (first ?? 0) ? yield* rows() : unpolished),
    dualLogA: byInput(problem, logA),
    ...(problem.method === 'debiased' && {
      logD: asLogs(yield* run.download(sweep.d)),
      logE: logE && asLogs(positive(problem, logE)),
    }),
  }
}
