import { hardProblems } from '../generators/hard.js'
import { claim } from '../harness/claim.js'
import { combinations, costsBetween, l1, sum } from '../harness/dense.js'
import { solverOf } from '../harness/stated.js'

export default claim({
  says: "the exact plan's moves are sparse, in order and allowed, have the two marginals, and cost the least",
  runs: 80,
  needsFloat64: true,
  shares: { 'by quantiles': [0.1, 1], 'by linear programs': [0.3, 1] },
  input: hardProblems([{ task: 'ot', method: 'exact' }]),
  async check({ problem, size }, judge, lab) {
    const { support, measures, power = 2 } = problem
    const { moves, marginalError, value, lowerBound, iterations, forbiddenFrom } = await lab.solve(
      solverOf(problem, {}),
    )
    judge.count(iterations === 0 ? 'by quantiles' : 'by linear programs')
    const points = support.points ?? (support.axes && combinations(support.axes))
    const costs = support.cost?.map((row) => row.map(Number)) ?? costsBetween(points, points, power)
    const errors = measures.map((masses, side) => {
      const carried = masses.map((_, cell) => sum(moves.map((move) => (move[side] === cell ? move[2] : 0))))
      return l1(carried, masses)
    })
    judge.atMost("the marginals' error", sum(errors), marginalError + 1e-14)
    judge.atMost('the error that is stated', marginalError, 1e-9)
    judge.atMost('the number of moves', moves.length - measures.flat().filter(Boolean).length, -1)
    moves.forEach(([from, to, mass], m) => {
      judge.holds('a move has mass, and is allowed', mass > 0 && costs[from][to] < (forbiddenFrom ?? Infinity))
      judge.holds('the moves are in order', m === 0 || (from - moves[m - 1][0] || to - moves[m - 1][1]) > 0)
    })
    const paid = sum(moves.map(([from, to, mass]) => mass * costs[from][to]))
    const allowed = (marginalError + 1e-14) * Math.max(size, Math.abs(value))
    judge.atMost('the cost over the value', paid - value, allowed)
    judge.atMost('the lower bound over the cost', lowerBound - paid, allowed + 1e-9 * size)
  },
})
