import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { pairs } from '../generators/problems.js'
import { clouds, onCloud, positioned, twoSupportSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, logApply } from '../harness/dense.js'

export default claim({
  says: 'potentials at new points are the soft minima that define them, and grow no faster than the cost',
  runs: 100,
  input: pairs(twoSupportSpaces()).chain((problem) =>
    fc.tuple(fc.constant(problem), clouds(problem.rows.points[0].length, 9), decades(0, 2)),
  ),
  async check([problem, { points }, stretch], judge, lab) {
    const { alpha, beta, rows, columns, options } = problem
    const { epsilon, cost } = options
    const solution = await lab.transport(alpha, beta, options)
    const far = onCloud(points.map((point) => point.map((x) => stretch * (x - 0.5))))
    // Past 1e7 the GPU refuses, as its manual says.
    fc.pre(lab.isFloat64 || stretch ** 2 / epsilon < 1e6)
    const extended = await lab.potentialsAt(solution, far.support)
    for (const [side, other, place] of [
      [0, beta, columns],
      [1, alpha, rows],
    ]) {
      const space = { ...positioned(far, place, cost.power), options }
      const potential = solution.potentials[1 - side]
      const allowed = lab.entropicError(space) + lab.entropicError(problem)
      logApply(
        space.costs,
        epsilon,
        Array.from(other.masses, (mass, j) => Math.log(mass) + potential[j] / epsilon),
      ).forEach((log, i) => {
        judge.near('the potential', extended[side][i], -epsilon * log, allowed)
        // Jensen's inequality: the ε-free form of Proposition 2's upper bound.
        judge.atMost(
          'the potential over the mean cost',
          extended[side][i] - integral(other.masses, space.costs[i]) + solution.value / 2,
          allowed,
        )
      })
    }
  },
})
