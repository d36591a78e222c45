import fc from 'fast-check'
import { between } from '../generators/numbers.js'
import { barycenters } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { judgeSameBarycenter } from '../harness/same-answer.js'

export default claim({
  says: 'an input may be listed twice with its weight shared out',
  runs: 40,
  input: fc.tuple(barycenters(), between(0, 1)),
  async check([problem, share], judge, lab) {
    const [first, ...rest] = problem.options.weights
    const options = { ...problem.options, weights: [share * first, ...rest, (1 - share) * first] }
    await judgeSameBarycenter(judge, lab, problem, {
      ...problem,
      measures: [...problem.measures, problem.measures[0]],
      options,
    })
  },
})
