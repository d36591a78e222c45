// Shifted copies of one shape, between which S_ε is the squared shift at every ε.
import { grid, unwrap } from '../../src/index.js'
import { close } from './assertions.js'
import { on, range } from './fixtures.js'

const SIDE = 12
const SHAPE = [
  [1, 3, 0],
  [2, 5, 1],
  [0, 1, 4],
]
const square = unwrap(grid([range(SIDE), range(SIDE)]))

/** Up to 100 different shifts. */
export const shifts = (count) => range(count).map((k) => [(7 * k) % 10, Math.floor(k / 10 + 3 * k) % 10])

export const copyAt = ([y, x]) =>
  on(
    square,
    range(SIDE * SIDE).map((cell) => SHAPE[Math.floor(cell / SIDE) - y]?.[(cell % SIDE) - x] ?? 0),
  )

/** Each entry is within its own bound of the squared shift, and no bound is over `most`. */
export function holdsShifts({ values, errorBounds }, rows, columns = rows, most = 1e-6) {
  close([values.length, values[0].length], [rows.length, columns.length])
  rows.forEach(([y, x], i) =>
    columns.forEach(([v, u], j) => {
      close(values[i][j], (y - v) ** 2 + (x - u) ** 2, errorBounds[i][j])
      close(errorBounds[i][j], 0, most)
    }),
  )
}
