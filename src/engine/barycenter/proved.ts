// A barycenter with its final bound: solved on the caller's executor, in float64, and if need be in double-double.
import { fromLogs } from '../../fields/algebra.js'
import { checkPaid } from '../../geometry/forbidden.js'
import type { Numbers } from '../../measures/checks.js'
import type { Witness } from '../../proof/format.js'
import { objectiveOf } from '../objectives/objectives.js'
import { refinedBarycenter } from '../precise/barycenter.js'
import type { BarycenterWitness } from '../precise/gap.js'
import { isWorthRefining } from '../precise/when.js'
import type { Accuracy } from '../run/accuracy.js'
import { download, downloadAll, downloadMasses, scoped } from '../run/loop.js'
import { roughStageOf } from '../run/rough.js'
import type { Run, Steps } from '../run/run.js'
import { accuracyOf, gapOf } from './certificate.js'
import { asPrinted, type PaperRule } from './paper.js'
import type { Problem } from './problem.js'
import { overInterpretations, type Interpretation, type interpretationsOf } from './interpretations.js'
import { candidateAt, isBoundedAfterwards, settingOf, startAtOnes, type Setting } from './setting.js'
import { certified, iterateAt, type Guess, type Solution } from './solution.js'
import { solveBarycenter } from './solve.js'
import { atItsMass } from './total-mass.js'
import { restored, scalingsOf, warmGuess, type Scalings } from './warm-start.js'
import { asWitness, witnessOf } from './witness.js'

export interface Approach {
  /** For Algorithm 1 as printed. Default: the accelerated solver. */
  readonly paper?: PaperRule
  readonly warmStart?: Scalings
  /** As the caller gave them. */
  readonly weights?: Numbers
}

export interface ProvedBarycenter {
  readonly interpretation: Interpretation
  readonly masses: Float64Array
  readonly transportedMass?: number
  /** What the stop rule has reached. */
  readonly accuracy: Accuracy
  /** In units of ε, as is `lowerBound`, which leaves out the terms that cancel in a gap. */
  readonly gap: number
  readonly lowerBound: number
  readonly marginalError: number
  /** The part of the float64 bound that is round-off. */
  readonly roundOff: number
  /** If `gap` is for inputs within this of the given ones in L1. */
  readonly massChange?: number
  readonly scalings: Scalings
  /** If the run keeps witnesses. */
  readonly witness?: Witness
}

interface Solved {
  readonly solution: Solution
  readonly accuracy: Accuracy
}

function* solved(run: Run, setting: Setting, { paper, warmStart }: Approach, guess?: Guess): Steps<Solved> {
  const start = () => (warmStart ? restored(setting, warmStart) : startAtOnes(setting))
  if (paper) return yield* asPrinted(run, setting, start, paper)
  const solution = yield* solveBarycenter(run, setting, guess ?? (warmStart && warmGuess(run, setting, warmStart)))
  return { solution, accuracy: accuracyOf(solution.certificate) }
}

/** A float32 executor gets as near as it can, and the same algorithm goes on from there in float64. */
function* solvedInStages(run: Run, setting: Setting, problem: Problem, approach: Approach): Steps<Solved> {
  const geometries = problem.inputs.map(({ geometry }) => geometry)
  const [rough, { paper }] = [roughStageOf(run, geometries), approach]
  if (!rough) return yield* solved(run, setting, approach)
  const { logs, reached } = yield* scoped(rough, function* () {
    const { solution, accuracy } = yield* solved(rough, settingOf(rough, problem), approach)
    return { logs: yield* downloadAll(rough, [solution.d, ...solution.a]), reached: accuracy.reached }
  })
  const [d, ...a] = logs.map(fromLogs)
  if (!paper) return yield* solved(run, setting, approach, { a, d })
  const solution = yield* certified(run, setting, yield* candidateAt(run, setting, { a, d }))
  const accuracy = paper.byChange ? { reached, roundOff: 0 } : accuracyOf(solution.certificate)
  run.report(accuracy)
  if (run.isDone(accuracy) || run.stopped) return { solution, accuracy }
  return yield* asPrinted(run, setting, () => iterateAt(setting, solution), paper)
}

function* onHost(run: Run, { a, d, certificate }: Solution): Steps<Omit<BarycenterWitness, 'masses'>> {
  const { a: dual = a, e } = certificate.lower.witness ?? {}
  const logA = yield* downloadAll(run, a)
  return {
    logA,
    logD: yield* download(run, d),
    dualLogA: dual === a ? logA : yield* downloadAll(run, dual),
    logE: e && (yield* download(run, e)),
  }
}

function* inFloat64(run: Run, problem: Problem, approach: Approach) {
  const geometries = problem.inputs
    .map(({ geometry }) => geometry)
    .concat(objectiveOf(problem).isDebiased ? problem.geometry : [])
  const mayBeRefined = !problem.unbalance && !approach.paper?.byChange && isWorthRefining(run, geometries)
  const setting = settingOf(run, problem, mayBeRefined)
  const mustRefine = isBoundedAfterwards(setting)
  const { solution, accuracy } = yield* solvedInStages(run, setting, problem, approach)
  const { certificate } = solution
  const { masses, transportedMass } = problem.unbalance
    ? yield* atItsMass(run, setting, problem.unbalance, solution)
    : { masses: yield* downloadMasses(run, solution.alpha), transportedMass: undefined }
  const refines = mustRefine || (mayBeRefined && run.isLimitedByRoundOff(accuracy))
  return {
    masses,
    transportedMass,
    accuracy,
    roundOff: accuracy.roundOff,
    gap: Math.max(gapOf(certificate), 0),
    lowerBound: certificate.lower.value,
    marginalError: certificate.fit.marginalBound,
    residualMass: 4 * certificate.fit.marginalBound,
    scalings: yield* scalingsOf(run, problem, solution),
    witness: run.terms.keepsWitness && !mustRefine ? yield* witnessOf(run, setting, solution) : undefined,
    mustRefine,
    toRefine: refines ? yield* onHost(run, solution) : undefined,
  }
}

export function* provedBarycenter(
  run: Run,
  interpretations: ReturnType<typeof interpretationsOf>,
  first: Interpretation,
  approach: Approach,
): Steps<ProvedBarycenter> {
  const plain = yield* overInterpretations(run, interpretations, first, (problem) => inFloat64(run, problem, approach))
  const [{ problem, refusal }, { toRefine, mustRefine }] = [plain.interpretation, plain]
  checkPaid(refusal, plain.marginalError)
  if (!toRefine) return plain
  const { paper, weights } = approach
  const hasConverged = run.hasConverged(plain.accuracy)
  const allowed = { mayStep: hasConverged && !paper?.byChange, isFixed: paper !== undefined }
  const refined = yield* refinedBarycenter(run, problem, weights, { ...toRefine, masses: plain.masses }, allowed)
  const { masses, gap, lowerBound, marginalError, massChange } = refined
  const reached = Math.max(gap, marginalError)
  if (!mustRefine && !(reached < plain.accuracy.reached)) return plain
  return {
    ...plain,
    masses,
    gap,
    lowerBound,
    marginalError,
    massChange,
    // Once float64 has converged as far as it can tell, whatever is left is due to round-off.
    accuracy: paper?.byChange
      ? plain.accuracy
      : { reached, roundOff: hasConverged && reached < Infinity ? reached : 0 },
    witness: run.terms.keepsWitness ? asWitness(problem, refined) : undefined,
  }
}
