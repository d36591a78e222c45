import { pairs } from '../generators/problems.js'
import { anySpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, logApply, transpose } from '../harness/dense.js'

export default claim({
  says: "the potentials solve Sinkhorn's equations, on empty bins too",
  runs: 150,
  input: pairs(anySpaces()),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const { epsilon } = options
    const [f, g] = (await lab.transport(alpha, beta, options)).potentials
    for (const [own, potential, other, otherPotential, rows] of [
      [alpha, f, beta, g, costs],
      [beta, g, alpha, f, transpose(costs)],
    ]) {
      const logScaling = Array.from(other.masses, (mass, j) => Math.log(mass) + otherPotential[j] / epsilon)
      const residuals = logApply(rows, epsilon, logScaling).map((log, i) =>
        Math.abs(Math.expm1(log + potential[i] / epsilon)),
      )
      judge.atMost('the marginal', integral(own.masses, residuals), lab.tolerance + lab.rounding(problem))
      // The tolerance is on masses, so it pins a cell of mass m to a relative error of tolerance/m, and no better.
      const lightest = Math.min(...other.masses.filter((mass) => mass > 0))
      judge.atMost(
        'the equation at its worst cell',
        Math.max(...residuals),
        (2 * lab.tolerance + lab.rounding(problem)) / lightest,
      )
    }
  },
})
