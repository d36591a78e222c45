import { occupiedPart, spreadLogs } from '../../measures/occupied.js'

import type { Witness } from '../../proof/format.js'
import { ascend } from '../accelerations/ascent.js'
import { objectiveOf } from '../objectives/objectives.js'
import type { BarycenterWitness } from '../precise/gap.js'
import { download, downloadAll, inTurn, store } from '../run/loop.js'
import { asLogs } from '../run/proofs.js'
import type { Run, Steps } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import { pooled } from '../transport/plan.js'
import { barycenterBehind, towards } from '../transport/sinkhorn.js'
import { gapOf } from './certificate.js'
import type { Problem } from './problem.js'
import type { Setting } from './setting.js'
import type { Solution } from './solution.js'

/** The checker prices loose marginals simply, so the plans are solved until they hide only this share of the gap. */
const POLISHED_SHARE = 0.02
/** More sweeps could tighten the checker's bound, and would slow down every solve that is asked for a proof. */
const POLISHING_SWEEPS = 500

/** Logarithms on each input's occupied cells, as the witness lists them. */
const byInput = ({ inputs, inputCount }: Problem, logs: readonly Float64Array[]) =>
  Array.from({ length: inputCount }, (_, index) => {
    const k = inputs.findIndex((input) => input.index === index)
    return k < 0 ? null : asLogs(spreadLogs(occupiedPart(inputs[k].masses).cells, inputs[k].masses.length, logs[k]))
  })

type Scalings = Pick<BarycenterWitness, 'logA' | 'dualLogA' | 'logE'> & { readonly logD?: Float64Array }

export const asWitness = (problem: Problem, { logA, dualLogA, logD, logE }: Scalings): Witness => ({
  logA: byInput(problem, logA),
  dualLogA: byInput(problem, dualLogA),
  ...objectiveOf(problem).witness(problem.geometry, { logD, logE }),
})

/** What proves a solution's certificate to the checker. */
export function* witnessOf(run: Run, setting: Setting, { a, d, pushed, alpha, certificate }: Solution): Steps<Witness> {
  const goal = POLISHED_SHARE * gapOf(certificate)
  const isDone = (fit: Fit) => fit.infeasibility <= goal
  const { plans } = setting
  const result = store(run, barycenterBehind(plans, alpha, pooled(plans, pushed)) ?? alpha)
  // With a ρ and the barycenter held, no plan has a say in another.
  const groups = setting.unbalance
    ? plans.map((plan, k) => ({ own: [{ ...plan, weight: 1 }], start: [a[k]] }))
    : [{ own: plans, start: a }]
  const hidden = ({ infeasibility, roundOff }: Fit) => infeasibility + roundOff
  const polished = yield* inTurn(groups, function* ({ own, start }) {
    const last = yield* ascend(run.aside(goal, POLISHING_SWEEPS), towards(own, result), start, isDone)
    return hidden(last.fit) <= hidden(last.history.first) ? last.a : start
  })
  const { a: dual = a, e } = certificate.lower.witness ?? {}

  return asWitness(setting, {
    logA: yield* downloadAll(run, polished.flat()),
    dualLogA: yield* downloadAll(run, dual),
    logD: setting.objective.isDebiased ? yield* download(run, d) : undefined,
    logE: e && (yield* download(run, e)),
  })
}
