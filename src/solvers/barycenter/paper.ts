import type { Field } from '../../executors/workspace.js'
import { assess } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import { accuracyOf, certificateOf, stepsToNextTest, type Certificate } from './certificate.js'
import { NO_BOUND, type LowerBound } from './lower-bound.js'
import type { Sweep } from './sweep.js'

/** Algorithm 1 as printed, which is IBP when d stays 1. */
export class PaperIteration {
  private sweeps = 0

  constructor(
    private readonly run: Run,
    private readonly sweep: Sweep,
    private readonly afterSweep: () => Steps<void>,
  ) {}

  /** The last two lines of the previous sweep, and the first two of this one. */
  private *step(): Steps<void> {
    const { sweep } = this
    if (this.sweeps++ > 0) {
      // A stop test scales α to mass 1, which the paper does not.
      sweep.formBarycenter()
      sweep.fitBarycenter()
      sweep.updateD()
    }
    sweep.fitInputs()
    sweep.pool()
    sweep.formBarycenter()
    this.run.countSweep()
    yield* this.afterSweep()
  }

  *certify(known?: LowerBound): Steps<Certificate> {
    const { run, sweep } = this
    return yield* certificateOf(run, sweep, yield* assess(run, sweep.alreadyPooled), known)
  }

  *untilCertified(): Steps<Certificate> {
    const { run } = this
    for (let known = NO_BOUND; ;) {
      for (let left = stepsToNextTest(this.sweeps); left > 0 && !run.stopped; left--) yield* this.step()
      const certificate = yield* this.certify(known)
      known = certificate.lower
      if (run.isDone(accuracyOf(certificate)) || run.stopped) return certificate
    }
  }

  /** The paper's rule: max |α − previous α| / max α ≤ tolerance. Gives the last such change. It proves nothing. */
  *untilStill(): Steps<number> {
    const { run, sweep } = this
    const { workspace } = run
    const [previous, difference] = [sweep.newField(), sweep.newField()]
    const greatestExcess = (x: Field, y: Field) => {
      workspace.excess(difference, x, y)
      return workspace.logMax(difference)
    }
    do {
      yield* this.step()
      const { target } = sweep
      const [rise, fall, peak] = yield* run.read([
        greatestExcess(target, previous),
        greatestExcess(previous, target),
        workspace.logMax(target),
      ])
      if (this.sweeps > 1) run.reached = Math.exp(Math.max(rise, fall) - peak)
      workspace.multiply(previous, [[target, 1]])
    } while (!(run.reached <= run.tolerance) && !run.stopped)
    workspace.free(previous, difference)
    return run.reached
  }
}
