import fc from 'fast-check'
import { exactly } from '../generators/numbers.js'
import { barycenters } from '../generators/problems.js'
import { onCloud, onGrid, positioned, positionedSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { judgeSameAnswers, movedTo } from '../harness/same-answer.js'

export default claim({
  says: 'moving everything by one vector, however far, changes nothing',
  runs: 40,
  input: fc.tuple(barycenters({ spaces: positionedSpaces(16) }), exactly(3, fc.integer({ min: -1e9, max: 1e9 }))),
  async check([problem, shift], judge, lab) {
    const { axes, points } = problem.rows
    const place = axes
      ? onGrid(axes.map((axis, a) => axis.map((x) => x + shift[a])))
      : onCloud(points.map((point) => point.map((x, a) => x + shift[a])))
    await judgeSameAnswers(judge, lab, problem, movedTo(positioned(place, place, problem.cost.power), problem))
  },
})
