// Transport problems whose plans fall apart into groups of cells, where a marginal residual has no cheap way to go.
import fc from 'fast-check'
import { costsBetween, sum } from '../harness/dense.js'
import { between, decades, exactly, normalized } from './numbers.js'

/** Sixteen equal atoms, so that sums of masses tie exactly. */
const dyadic = (cells) =>
  exactly(16, fc.nat(cells - 1)).map((atoms) =>
    Array.from({ length: cells }, (_, i) => atoms.filter((cell) => cell === i).length / 16),
  )

/** The same with the first `split` cells holding exactly one half. */
const inHalves = (cells, split) =>
  fc.tuple(dyadic(split), dyadic(cells - split)).map((halves) => halves.flat().map((mass) => mass / 2))

/** Halves that balance exactly, only to their round-off, or but for a sliver. */
function balancing(cells, split, balance) {
  if (balance === 'exactly') return inHalves(cells, split)
  const rough = fc
    .tuple(exactly(split, between(0.1, 1)), exactly(cells - split, between(0.1, 1)))
    .map((halves) => halves.flatMap((half) => half.map((mass) => (0.5 * mass) / sum(half))))
  if (balance === 'to round-off') return rough
  return fc.tuple(rough, decades(-15, -6)).map(([masses, sliver]) => normalized(masses.with(0, masses[0] + sliver)))
}

/** Two groups of points on a line. With `apart`, that is the cost of every move between them. */
export const degenerateProblems = (kinds, { cells: most = 4, ratios = decades(0, 6) } = {}) =>
  fc.noBias(
    fc
      .tuple(
        fc.constantFrom(...kinds),
        fc.integer({ min: 2, max: most }),
        fc.constantFrom('exactly', 'to round-off', 'but for a sliver'),
      )
      .chain(([kind, cells, balance]) => {
        const split = cells >> 1
        const positions = fc.uniqueArray(between(0, 1), { minLength: cells, maxLength: cells })
        return fc
          .tuple(
            positions,
            exactly(2, balancing(cells, split, balance)),
            ratios,
            fc.option(decades(2, 13)),
            between(0.1, 0.9),
          )
          .map(([xs, measures, ratio, apart, weight]) => {
            const [epsilon, axis] = [1 / ratio, xs.toSorted((x, y) => x - y)]
            const points = axis.map((x) => [x])
            const cost = costsBetween(points, points, 2).map((row, i) =>
              row.map((entry, j) => (i < split === j < split ? entry : Math.max(apart * epsilon, 50 * epsilon + 1))),
            )
            const support = apart ? { cost } : { axes: [axis] }
            const weights = kind.task === 'barycenter' && { weights: [weight, 1 - weight] }
            return {
              problem: { ...kind, support, measures, epsilon, ...weights },
              size: 1,
              traits: [`balanced ${balance}`],
            }
          })
      }),
  )
