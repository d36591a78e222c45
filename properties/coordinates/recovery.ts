import fc from 'fast-check'
import { coordinates } from '../../src/index.js'
import { decades, exactly, masses } from '../generators/numbers.js'
import { on } from '../generators/problems.js'
import { onGrid } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'

const SIDE = 9
const PLACE = onGrid(Array(2).fill(Array.from({ length: SIDE }, (_, i) => i / 8)))
/** In three corners, so that no two sets of weights have one barycenter. */
const CORNERS = [
  [0, 0],
  [0, 6],
  [6, 0],
]

const patchAt = ([top, left], shape) =>
  on(
    PLACE,
    PLACE.points.map(([y, x]) => {
      const [row, column] = [8 * y - top, 8 * x - left]
      return Math.min(row, column) >= 0 && Math.max(row, column) < 3 ? shape[3 * row + column] : 0
    }),
  )

export default claim({
  says: 'at default settings, the coordinates of a barycenter are its weights, to 0.01',
  runs: 20,
  // Under the squared step of the grid, an IBP barycenter stops moving with the weights and jumps from cell to cell.
  input: fc.tuple(exactly(3, masses(9)), masses(3), decades(-1.8, -0.5), fc.constantFrom('debiased', 'ibp')),
  async check([shapes, weights, epsilon, method], judge, lab) {
    const atoms = CORNERS.map((corner, k) => patchAt(corner, shapes[k]))
    const { measure } = await lab.barycenter(atoms, { epsilon, method, weights })
    const found = await lab.solve((executor) => coordinates(measure, atoms, { epsilon, method, executor }))
    weights.forEach((weight, k) => judge.near(`weight ${k}`, found.weights[k], weight, 0.01))
  },
})
