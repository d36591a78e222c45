import fc from 'fast-check'
import { measure, regularGrid, sinkhornDivergence, unwrap } from '../../src/index.js'
import { accelerated } from '../../src/engine/barycenter/accelerated.js'
import { gapOf } from '../../src/engine/barycenter/certificate.js'
import { annealed } from '../../src/engine/barycenter/cold-start.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { settingOf } from '../../src/engine/barycenter/setting.js'
import { onWindow, windowOf } from '../../src/engine/barycenter/window.js'
import { download } from '../../src/engine/run/loop.js'
import { decades, exactly, masses } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'

const SIDE = 16

export default claim({
  says: 'a window in the wrong place is found out, and the gap holds for the whole grid',
  runs: 20,
  needsFloat64: true,
  input: fc.noBias(fc.tuple(masses(4), exactly(2, fc.nat(SIDE - 2)), decades(-2.7, -2))),
  async check([shape, elsewhere, epsilon], judge, lab) {
    const support = unwrap(regularGrid([SIDE, SIDE]))
    const copyAt = (top, left) => {
      const values = new Float64Array(SIDE ** 2)
      shape.forEach((mass, i) => (values[(top + (i >> 1)) * SIDE + left + (i & 1)] = mass))
      return unwrap(measure(support, values))
    }
    const problem = checkProblem([copyAt(0, 2), copyAt(12, 14)], undefined, { epsilon })
    const wrong = windowOf(checkProblem([copyAt(...elsewhere), copyAt(...elsewhere)], undefined, { epsilon }))
    wrong.problem.inputs.forEach((input, k) => (input.masses = problem.inputs[k].masses))
    const solve = onWindow(annealed(accelerated), () => wrong)
    function* steps(run) {
      const { certificate, alpha } = yield* solve(run, settingOf(run, problem))
      return [gapOf(certificate), yield* download(run, alpha)]
    }
    const [gap, logs] = await lab.solve((executor) => inRun(steps, { executor, tolerance: 1e-4 }))
    judge.atMost('the gap', gap, 1e-4)
    // For shifted copies, F − least F is S_ε to the copy at the mean shift.
    const { value, errorBound } = unwrap(
      sinkhornDivergence(unwrap(measure(support, logs.map(Math.exp))), copyAt(6, 8), { epsilon }),
    )
    judge.atMost('F over the least', value - errorBound, gap * epsilon)
  },
})
