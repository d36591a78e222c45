import fc from 'fast-check'
import { barycenters } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { judgeSameBarycenter } from '../harness/same-answer.js'

export default claim({
  says: 'the order of the inputs does not matter',
  runs: 40,
  input: barycenters().chain((problem) =>
    fc.tuple(
      fc.constant(problem),
      fc.shuffledSubarray([...problem.measures.keys()], { minLength: problem.measures.length }),
    ),
  ),
  async check([problem, order], judge, lab) {
    const weights = order.map((k) => problem.options.weights[k])
    await judgeSameBarycenter(judge, lab, problem, {
      ...problem,
      measures: order.map((k) => problem.measures[k]),
      options: { ...problem.options, weights },
    })
  },
})
