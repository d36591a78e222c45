import { assess, type Fit } from '../fit.js'
import { NOISE_REACH } from '../run/accuracy.js'
import type { Run, Steps } from '../run/run.js'
import { accuracyOf, allowanceOf, certificateOf, ibpNoise, stepsToNextTest, type Certificate } from './certificate.js'
import { NO_BOUND, type LowerBound } from './lower-bound.js'
import { convergeAndMend } from './mending.js'
import { settle } from './settle.js'
import { BoldStride, CarefulStride, type Stride } from './strides.js'
import type { Sweep } from './sweep.js'
import { Watchdog } from './watchdog.js'

/** d is good enough when it leaves this share of the tolerance open; the marginals get the rest. */
const SHARE_FOR_D = 0.8

/** With d fixed at 1, only the plans are left to solve for. */
function* acceleratedIbp(run: Run, sweep: Sweep): Steps<Certificate> {
  const reaches = (fit: Fit) => run.isDone(accuracyOf({ fit, open: 0, noise: ibpNoise(sweep, fit) }))
  return yield* certificateOf(run, sweep, yield* convergeAndMend(run, sweep, reaches))
}

function isReadyToSettle(run: Run, certificate: Certificate, known: LowerBound): boolean {
  const { fit, lower, open } = certificate
  // Against an older lower bound, loose plans can make the gap look smaller than it is, by their error squared.
  const isCredible = lower !== known || fit.marginalError ** 2 < 0.01 * run.tolerance
  return !run.isDone(accuracyOf(certificate)) && open <= SHARE_FOR_D * allowanceOf(run, certificate) && isCredible
}

/**
 * Sweeps with momentum, from the sweep's current a_k and d. If the marginals or the gap stop falling it turns to
 * alternate minimisation for good, and restarts that whenever the gap stops falling again. `onBetterBound` is called
 * while the sweep is in the state that has just raised the lower bound.
 */
export function* accelerated(run: Run, sweep: Sweep, onBetterBound?: (fit: Fit) => void): Steps<Certificate> {
  if (sweep.problem.method === 'ibp') return yield* acceleratedIbp(run, sweep)
  const marginals = new Watchdog(1.5, 50)
  const gaps = new Watchdog(6, 300)
  let careful = false
  let stride: Stride | undefined
  const dropStride = () => {
    stride?.free()
    stride = undefined
  }
  sweep.pool()
  for (let steps = 0, lower = NO_BOUND; ;) {
    let certificate = yield* certificateOf(run, sweep, yield* assess(run, sweep.alreadyPooled), lower)
    const { marginalError, slack } = certificate.fit
    const circling =
      marginals.hasStalled(marginalError, steps) && Math.max(slack, marginalError) > Math.abs(certificate.open)
    if (certificate.lower !== lower) onBetterBound?.(certificate.fit)
    if (!run.stopped && isReadyToSettle(run, certificate, lower)) {
      dropStride()
      const unsettled = certificate
      certificate = yield* settle(run, sweep, unsettled)
      if (certificate.lower !== unsettled.lower) onBetterBound?.(certificate.fit)
    }
    lower = certificate.lower
    const accuracy = accuracyOf(certificate)
    const stuck = gaps.hasStalled(accuracy.reached - accuracy.noise, steps)
    if (run.isDone(accuracy) || run.stopped || (stuck && !(accuracy.reached > NOISE_REACH * accuracy.noise))) {
      dropStride()
      return certificate
    }
    if (stuck || (circling && !careful)) {
      dropStride()
      careful = true
    }
    stride ??= careful ? new CarefulStride(run, sweep) : new BoldStride(run, sweep)
    const batch = stepsToNextTest(steps, careful ? 2 : 10)
    for (let step = 0; step < batch && !run.stopped; step++, steps++) yield* stride.step()
  }
}
