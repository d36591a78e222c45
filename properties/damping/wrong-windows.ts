import fc from 'fast-check'
import { measure, regularGrid, unwrap } from '../../src/index.js'
import { accelerated } from '../../src/engine/barycenter/accelerated.js'
import { gapOf } from '../../src/engine/barycenter/certificate.js'
import { annealed } from '../../src/engine/barycenter/cold-start.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { settingOf } from '../../src/engine/barycenter/setting.js'
import { onWindow, windowOf } from '../../src/engine/barycenter/window.js'
import { downloadMasses } from '../../src/engine/run/loop.js'
import { decades, exactly, normalized } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { combinations, costsBetween, l1 } from '../harness/dense.js'
import { inRun } from '../harness/in-run.js'

const SIDE = 16

export default claim({
  says: "a window too tight for a damped barycenter's tails is found out, and the distance holds on the whole grid",
  runs: 15,
  needsFloat64: true,
  input: fc.noBias(fc.tuple(exactly(2, fc.nat(SIDE ** 2 - 1)), decades(-2, -1.5), decades(-0.5, 0.5))),
  async check([cells, epsilon, damping], judge, lab) {
    const support = unwrap(regularGrid([SIDE, SIDE]))
    const points = combinations(support.axes.map((axis) => [...axis]))
    const spikes = cells.map((cell) =>
      unwrap(
        measure(
          support,
          points.map((_, i) => +(i === cell)),
        ),
      ),
    )
    const problem = checkProblem(spikes, undefined, { epsilon, method: 'product', damping })
    const undamped = windowOf({ ...problem, damping: 0 })
    const solve = onWindow(annealed(accelerated), () => ({ ...undamped, problem: { ...undamped.problem, damping } }))
    function* steps(run) {
      const { certificate, alpha } = yield* solve(run, settingOf(run, problem))
      return [gapOf(certificate), yield* downloadMasses(run, alpha)]
    }
    const [gap, masses] = await lab.solve((executor) => inRun(steps, { executor, tolerance: 1e-6 }))
    // Between spikes the minimiser is a Gibbs measure.
    const costs = costsBetween(
      points,
      cells.map((cell) => points[cell]),
      2,
    )
    const gibbs = normalized(costs.map(([x, y]) => Math.exp(-(x + y) / (2 * damping * epsilon))))
    judge.atMost('the L1 error', l1(masses, gibbs), Math.sqrt((2 * gap) / damping))
  },
})
