import { barycenters } from '../generators/problems.js'
import { gridSpaces, onBins, onCloud, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { judgeSameAnswers, movedTo } from '../harness/same-answer.js'

export default claim({
  says: 'a grid, the cloud of its cells and the matrix of their costs give the same answers',
  runs: 40,
  input: barycenters({ spaces: gridSpaces(27) }),
  async check(problem, judge, lab) {
    const place = onCloud(problem.rows.points)
    await judgeSameAnswers(judge, lab, problem, movedTo(positioned(place, place, problem.cost.power), problem))
    await judgeSameAnswers(judge, lab, problem, movedTo(onBins(problem.costs), problem))
  },
})
