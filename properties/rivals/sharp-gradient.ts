import fc from 'fast-check'
import { sharpTransport } from '../../src/index.js'
import { on, pairs, shares } from '../generators/problems.js'
import { anySpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, mix } from '../harness/dense.js'

const STEP = 1e-3

export default claim({
  says: "A_ε is the entropic plan's transport cost, and its gradients match finite differences",
  runs: 80,
  input: fc.tuple(pairs(anySpaces(16)), fc.constantFrom(0, 1), shares),
  async check([problem, side, share], judge, lab) {
    const { alpha, beta, options } = problem
    const [from, to] = side === 0 ? [alpha, problem.otherAlpha] : [beta, problem.otherBeta]
    const pairAt = (position) => [alpha, beta].with(side, on(from, mix(from.masses, to.masses, position)))
    const costs = []
    for (const steps of [-1, 0, 1])
      costs.push((await lab.transport(...pairAt(share + steps * STEP), options)).transportCost)
    const { value, gradients } = await lab.solve((executor) =>
      sharpTransport(...pairAt(share), { ...options, executor }),
    )
    const error = lab.planError(problem)
    judge.near('the value', value, costs[1], 10 * error)
    const [backward, forward] = [costs[1] - costs[0], costs[2] - costs[1]].map((change) => change / STEP)
    const slope = integral(to.masses, gradients[side]) - integral(from.masses, gradients[side])
    // A_ε is not convex, so at an inflection the slope lies outside the two differences, by a third-order term.
    const allowed = Math.abs(forward - backward) + (3 * error) / STEP + 1e3 * STEP ** 2 * problem.reach
    judge.near('the slope', slope, (forward + backward) / 2, allowed)
  },
})
