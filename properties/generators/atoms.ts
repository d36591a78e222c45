// Measures of eight equal atoms under a cost matrix with forbidden moves. Their exact costs are assignments, which can be listed.
import fc from 'fast-check'
import { between, exactly } from './numbers.js'

const ATOMS = 8

/** The least mean of cost(x, y) over the ways to pair each of xs with one of ys. */
export function assignment(xs, ys, cost) {
  const best = [0]
  for (let taken = 1; taken < 2 ** ys.length; taken++) {
    const chosen = [...ys.keys()].filter((j) => taken & (1 << j))
    best[taken] = Math.min(...chosen.map((j) => best[taken ^ (1 << j)] + cost(xs[chosen.length - 1], ys[j])))
  }
  return best.at(-1) / ATOMS
}

export const massesOf = (atoms, cells) =>
  Array.from({ length: cells }, (_, i) => atoms.filter((cell) => cell === i).length / ATOMS)

/** A forbidden move is `Infinity` in `costs`, and `forbiddenCost` in what `written` gives. */
export const atomic = (most) =>
  fc.noBias(
    fc.tuple(fc.integer({ min: 2, max: most }), fc.constantFrom(0, 2, 4, 5)).chain(([cells, wallsInTen]) =>
      fc
        .tuple(
          exactly(cells, exactly(cells, fc.tuple(between(-1, 1), fc.nat(9)))),
          exactly(3, exactly(ATOMS, fc.nat(cells - 1))),
          fc.constantFrom('Infinity', 1e30, 1e99, 1e300),
          between(0.05, 0.95),
        )
        .map(([entries, atoms, forbiddenCost, weight]) => {
          const costs = entries.map((row) => row.map(([cost, dice]) => (dice < wallsInTen ? Infinity : cost)))
          const written = (price = forbiddenCost) => ({
            cost: costs.map((row) => row.map((cost) => (cost < Infinity ? cost : price))),
          })
          const measures = atoms.map((each) => massesOf(each, cells))
          return { costs, written, atoms, measures, forbiddenCost, weights: [weight, 1 - weight] }
        }),
    ),
  )

/** The least weighted cost of a measure between the first two lists of atoms. */
export const leastBetween = ({ costs, atoms, weights }) =>
  assignment(atoms[0], atoms[1], (x, y) =>
    Math.min(...costs[x].map((cost, j) => weights[0] * cost + weights[1] * costs[y][j])),
  )
