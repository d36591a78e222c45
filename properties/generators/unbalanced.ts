import fc from 'fast-check'
import { hardProblems, withoutForbiddenMoves } from './hard.js'
import { decades, exactly } from './numbers.js'

export const UNBALANCED = [{ task: 'ot' }, { task: 'divergence' }, { task: 'barycenter', method: 'debiased' }]

/** ρ/ε, over all that is accepted up to `most`. */
export const stiffnesses = (most = 20) =>
  fc.oneof(decades(-1, 4), decades(-1, 4), decades(3, 10), decades(-5.99, most - 0.01))

const totals = (count) =>
  fc.oneof(fc.constant(Array(count).fill(1)), exactly(count, decades(-1, 1)), exactly(count, decades(-9, 9)))

const isReachable = ({ support: { cost }, weights = [] }) =>
  weights.every((weight) => weight === 0 || weight > 1e-250) && (!cost || cost.flat().every(Number.isFinite))

/** Hard problems with a ρ and any masses. Costs under 0 are raised until no plan's mass can overflow. */
export const unbalancedProblems = (kinds, { most = 20, ...options } = {}) =>
  fc.noBias(
    withoutForbiddenMoves(hardProblems(kinds, options))
      .filter(({ problem }) => isReachable(problem))
      .chain((scene) =>
        fc.tuple(stiffnesses(most), totals(scene.problem.measures.length)).map(([stiffness, masses]) => {
          const { measures, epsilon, support } = scene.problem
          const rho = stiffness * epsilon
          const lift = support.cost && Math.max(0, -Math.min(...support.cost.flat()) - 20 * (2 * rho + epsilon))
          const traits = {
            'ρ under ε': stiffness < 1,
            'ρ under the costs': rho < scene.size,
            'ρ over 1e9 ε': stiffness > 1e9,
            'unequal masses': masses.some((mass) => mass !== masses[0]),
          }
          const problem = {
            ...scene.problem,
            rho,
            measures: measures.map((values, k) => values.map((mass) => mass * masses[k])),
            ...(lift && { support: { cost: support.cost.map((row) => row.map((cost) => cost + lift)) } }),
          }
          return {
            problem,
            size: scene.size + (lift ?? 0),
            traits: [...scene.traits, ...Object.keys(traits).filter((name) => traits[name])],
          }
        }),
      ),
  )
