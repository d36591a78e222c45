import { logDomain } from '../../src/algebra/log-domain.js'
import { sweep } from '../../src/engine/barycenter/algorithm-1.js'
import { checkProblem } from '../../src/engine/barycenter/problem.js'
import { settingOf } from '../../src/engine/barycenter/setting.js'
import { downloadAll } from '../../src/engine/run/loop.js'
import { fromLogs } from '../../src/fields/algebra.js'
import { debiasedStep } from '../../src/solvers/debiased.js'
import { ibpStep } from '../../src/solvers/ibp.js'
import { productStep } from '../../src/solvers/product.js'
import { between, exactly } from '../generators/numbers.js'
import { barycenters } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { inRun } from '../harness/in-run.js'

const STEPS = { debiased: debiasedStep, ibp: ibpStep, product: productStep }

export default claim({
  says: "with no damping and no rho, the engine's generalised step is the paper's step, from any scalings",
  runs: 100,
  input: barycenters().chain((problem) =>
    exactly(problem.measures.length + 1, exactly(problem.costs[0].length, between(-5, 5))).map((logs) => ({
      ...problem,
      logs,
    })),
  ),
  async check(problem, judge, lab) {
    const { measures, costs, columns, options, logs } = problem
    const checked = checkProblem(measures, columns.support, options)
    // The engine leaves out inputs of weight 0, and holds d = 1 for IBP.
    const b = checked.inputs.map(({ index }) => logs[index + 1])
    const d = options.method === 'ibp' ? logs[0].map(() => 0) : logs[0]

    const K = logDomain.kernel(costs, options.epsilon)
    const inputs = checked.inputs.map(({ index, weight }) => ({
      masses: logDomain.normalize(logDomain.vector(measures[index].masses)),
      weight,
      K,
    }))
    const printed = { d, ...STEPS[options.method](logDomain, inputs, K)({ b, d }) }

    const field = (values) => fromLogs(Float64Array.from(values))
    function* generalised(run) {
      const next = sweep(settingOf(run, checked), { b: b.map(field), d: field(d) })
      return yield* downloadAll(run, [next.alpha, next.d, ...next.b])
    }
    const found = await lab.solve((executor) => inRun(generalised, { executor }))

    const expected = [printed.alpha, printed.d, ...printed.b]
    expected.forEach((vector, v) => {
      const name = ['α', 'd'][v] ?? `b_${v - 2}`
      vector.forEach((log, j) => judge.near(`log ${name}[${j}]`, found[v][j], log, lab.rounding(problem)))
    })
  },
})
