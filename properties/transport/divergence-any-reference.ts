import fc from 'fast-check'
import { pairs } from '../generators/problems.js'
import { gridSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { primalValue, referenceMasses } from '../harness/dense.js'

export default claim({
  says: 'S_ε is the same whichever reference its three terms take',
  runs: 100,
  input: fc.tuple(pairs(gridSpaces()), fc.constantFrom('product', 'uniform', 'lebesgue')),
  async check([problem, kind], judge, lab) {
    const { alpha, beta, rows, costs, options } = problem
    const primal = async (x, y) => {
      const { plan } = await lab.transport(x, y, { ...options, plan: true })
      return primalValue(
        plan,
        costs,
        options.epsilon,
        referenceMasses(kind, x.masses, rows.axes),
        referenceMasses(kind, y.masses, rows.axes),
      )
    }
    const expected = (await primal(alpha, beta)) - ((await primal(alpha, alpha)) + (await primal(beta, beta))) / 2
    judge.near('S_ε', (await lab.divergence(alpha, beta, options)).value, expected, 3 * lab.planError(problem))
  },
})
