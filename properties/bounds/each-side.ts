import fc from 'fast-check'
import { measure, selfTransport, transport, unwrap } from '../../src/index.js'
import { gapOf } from '../../src/engine/barycenter/certificate.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { settingOf as onFields } from '../../src/engine/barycenter/setting.js'
import { solveBarycenter } from '../../src/engine/barycenter/solve.js'
import { download, downloadAll } from '../../src/engine/run/loop.js'
import { knifeEdges } from '../generators/knife-edges.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'
import { costsBetween, integral, logApply, logSumExp } from '../harness/dense.js'
import { sloppy } from '../harness/sloppy.js'
import { settingOf } from '../harness/stated.js'

export default claim({
  says: "on that executor, each side of a barycenter's gap holds by itself: the lower one for its witness, the upper one for F",
  runs: 1500,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(
      knifeEdges,
      fc.constantFrom('debiased', 'debiased', 'product'),
      fc.integer({ min: 1, max: 100 }),
      fc.boolean(),
    ),
  ),
  check([{ rounding, signs, ...stated }, method, maxIterations, areSpikes], judge) {
    const { epsilon, weights, support } = stated
    const given = stated.measures.map((masses, k) =>
      areSpikes ? masses.map((_, i) => +(i === k % masses.length)) : masses,
    )
    const { measures, columns } = settingOf({ support, measures: given, task: 'barycenter' })
    function* steps(run) {
      const problem = checkProblem(measures, undefined, { epsilon, weights, method })
      const { certificate, alpha } = yield* solveBarycenter(run, onFields(run, problem))
      const { a, e } = certificate.lower.witness
      return [certificate, yield* download(run, alpha), yield* downloadAll(run, a), e && (yield* download(run, e))]
    }
    const [certificate, logs, logA, logE] = unwrap(
      inRun(steps, { executor: sloppy(rounding, signs), maxIterations, tolerance: rounding, keepsWitness: true }),
    )

    const points = support.axes[0].map((x) => [x])
    const costs = costsBetween(points, points, 2)
    const rows = given.map((masses, k) => masses.map((mass, i) => (mass > 0 ? logA[k][areSpikes ? 0 : i] : -Infinity)))
    const rowTerm = integral(
      weights,
      given.map((masses, k) =>
        integral(
          masses,
          rows[k].map((log, i) => log - Math.log(masses[i])),
        ),
      ),
    )
    const pushed = rows.map((each) => logApply(costs, epsilon, each))
    const smoothed = logE ? logApply(costs, epsilon, logE) : points.map(() => 0)
    const ratio = Math.max(
      ...points.map(
        (_, j) =>
          integral(
            weights,
            pushed.map((each) => each[j]),
          ) - smoothed[j],
      ),
    )
    const norm = logE ? logSumExp(smoothed.map((log, j) => log + logE[j])) / 2 : 0
    judge.atMost('the lower bound over its formula', certificate.lower.value - (rowTerm - ratio - norm), 0)

    const answer = unwrap(measure(columns, logs.map(Math.exp)))
    const across = measures.map((input) => unwrap(transport(input, answer, { epsilon })))
    const own = method === 'debiased' ? unwrap(selfTransport(answer, { epsilon })) : { value: 0, errorBound: 0 }
    const least =
      integral(
        weights,
        across.map(({ value, errorBound }) => value - errorBound),
      ) -
      (own.value + own.errorBound) / 2
    judge.atMost('F over the upper bound', least / epsilon - certificate.lower.value, gapOf(certificate))
  },
})
