import fc from 'fast-check'
import { barycenters } from '../generators/problems.js'
import { gridSpaces, onGrid, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { judgeSameAnswers, movedTo } from '../harness/same-answer.js'

export default claim({
  says: "the order of a grid's axes does not matter",
  runs: 40,
  input: fc.tuple(barycenters({ spaces: gridSpaces(27) }), fc.shuffledSubarray([0, 1, 2], { minLength: 3 })),
  async check([problem, shuffled], judge, lab) {
    const { axes, points } = problem.rows
    const order = shuffled.filter((a) => a < axes.length)
    const place = onGrid(order.map((a) => axes[a]))
    const sources = place.points.map((point) => points.findIndex((old) => order.every((a, i) => old[a] === point[i])))
    const equivalent = movedTo(positioned(place, place, problem.cost.power), problem, {
      forth: (values) => sources.map((cell) => values[cell]),
    })
    await judgeSameAnswers(judge, lab, problem, equivalent, {
      back: (values) => points.map((_, cell) => values[sources.indexOf(cell)]),
    })
  },
})
