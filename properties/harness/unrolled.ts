import { logApply, logSumExp, sum, transpose } from './dense.js'

/** α after some sweeps of Algorithm 1, at mass 1, on whole matrices. The weights may be any numbers. */
export function afterSweeps({ measures, costs, options: { epsilon, method } }, weights, sweeps) {
  let logD = costs[0].map(() => 0)
  let logBs = measures.map(() => logD)
  for (let left = sweeps; ;) {
    const pushed = measures.map(({ masses }, k) => {
      const logA = logApply(costs, epsilon, logBs[k]).map((log, i) => Math.log(masses[i]) - log)
      return logApply(transpose(costs), epsilon, logA)
    })
    const logs = logD.map((log, j) => log + sum(pushed.map((field, k) => weights[k] * field[j])))
    if (--left === 0) return logs.map((log) => Math.exp(log - logSumExp(logs)))
    logBs = pushed.map((field) => logs.map((log, j) => log - field[j]))
    if (method === 'debiased') logD = logApply(costs, epsilon, logD).map((log, j) => (logD[j] + logs[j] - log) / 2)
  }
}

/** The slope of `loss(α)` as the weights move towards input k, by central differences, and how far off it may be. */
export function slopeTowards(problem, weights, sweeps, k, loss) {
  const steepness = sweeps * (1 + problem.reach / problem.options.epsilon)
  const step = 1e-4 / steepness
  const at = (share) =>
    loss(
      afterSweeps(
        problem,
        Array.from(weights, (weight: number, l) => weight + share * (+(l === k) - weight)),
        sweeps,
      ),
    )
  const [near, far] = [step, 2 * step].map((h) => (at(h) - at(-h)) / (2 * h))
  return { slope: near, error: Math.abs(far - near) + (4 * Number.EPSILON * (50 + steepness)) / step }
}
