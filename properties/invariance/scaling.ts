import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { barycenters } from '../generators/problems.js'
import { onCloud, onGrid, positioned, positionedSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { judgeSameAnswers, movedTo } from '../harness/same-answer.js'

export default claim({
  says: 'scaling x by λ and ε by λ^p scales F by λ^p and keeps the barycenter',
  runs: 40,
  input: fc.tuple(barycenters({ spaces: positionedSpaces(16) }), decades(-8, 8)),
  async check([problem, scale], judge, lab) {
    const { axes, points } = problem.rows
    const scaled = (rows) => rows.map((row) => row.map((x) => x * scale))
    const place = axes ? onGrid(scaled(axes)) : onCloud(scaled(points))
    const factor = scale ** problem.cost.power
    const equivalent = movedTo(positioned(place, place, problem.cost.power), problem, {
      epsilon: problem.options.epsilon * factor,
    })
    await judgeSameAnswers(judge, lab, problem, equivalent, { factor })
  },
})
