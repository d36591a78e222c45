import { barycenter } from '../../src/index.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral, l1, logApply, logSumExp, sum, transpose } from '../harness/dense.js'

const SWEEPS = 12

/** Algorithm 1 as printed, on logarithms and whole matrices, with each method's rule for d. */
function* algorithm1({ measures, costs, options: { method, weights, epsilon } }) {
  const columns = transpose(costs)
  let d = columns.map(() => 0)
  let bs = measures.map(() => d)
  for (;;) {
    const as = measures.map(({ masses }, k) =>
      logApply(costs, epsilon, bs[k]).map((log, i) => Math.log(masses[i]) - log),
    )
    const pushed = as.map((a) => logApply(columns, epsilon, a))
    const alpha = d.map(
      (log, j) =>
        log +
        integral(
          weights,
          pushed.map((row) => row[j]),
        ),
    )
    bs = pushed.map((row) => row.map((log, j) => alpha[j] - log))
    if (method === 'product') d = alpha.map((log) => log - logSumExp(alpha))
    if (method === 'debiased') d = logApply(costs, epsilon, d).map((log, j) => (d[j] + alpha[j] - log) / 2)
    yield alpha.map(Math.exp)
  }
}

export default claim({
  says: "the paper's algorithm gives the iterates of Algorithm 1, sweep by sweep",
  runs: 100,
  input: barycenters(),
  async check(problem, judge, lab) {
    const iterates = []
    const options = {
      ...solving(problem, lab.reachable(1e-12)),
      algorithm: 'paper',
      maxIterations: SWEEPS,
      onIterate: (iterate) => iterates.push(iterate),
    }
    await lab.attempt((executor) => barycenter(problem.measures, { ...options, executor }))
    judge.holds('it sweeps', iterates.length >= 10)
    const expected = algorithm1(problem)
    iterates.forEach((iterate, sweep) => {
      const printed = expected.next().value
      // The printed α need not have mass 1, and where the rule for `product` circles it can overflow.
      if (sum(printed) === Infinity) return judge.holds(`sweep ${sweep + 1} overflows too`, sum(iterate) === Infinity)
      // Each sweep can double the rounding that it is handed.
      judge.atMost(
        `sweep ${sweep + 1}`,
        l1(iterate, printed),
        2 ** sweep * lab.rounding(problem) * sum(printed) + 1e-300,
      )
    })
  },
})
