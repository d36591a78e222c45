import fc from 'fast-check'
import { barycenters, solving } from '../generators/problems.js'
import { grids, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { Lab } from '../harness/lab.js'

const separableSpaces = fc.oneof(grids(2, 25), grids(3, 27)).map((place) => positioned(place, place, 2))
const plain = new Lab('reference')

export default claim({
  says: 'the executor agrees with the reference executor',
  runs: 30,
  // Each executor has a kernel of its own for separable grids, which few arbitrary problems are.
  input: fc.oneof(barycenters({ cells: 25 }), barycenters({ spaces: separableSpaces })),
  async check(problem, judge, lab) {
    const tolerance = lab.reachable(1e-4)
    const [own, other] = [
      await lab.barycenter(problem.measures, solving(problem, tolerance)),
      await plain.barycenter(problem.measures, solving(problem, tolerance)),
    ]
    const value = async (solver, measure) => (await solver.objective(problem, measure)).value
    const [expected, allowed] = [await value(plain, other.measure), 2 * lab.entropicError(problem)]
    judge.near('the objective of one measure', await value(lab, other.measure), expected, allowed)
    judge.near(
      "the objective of each one's barycenter",
      await value(lab, own.measure),
      expected,
      tolerance * problem.options.epsilon + allowed,
    )
  },
})
