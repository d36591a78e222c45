// Lists of hard measures on one support, for matrices of divergences.
import fc from 'fast-check'
import { hardProblems } from './hard.js'

/** A debiased barycenter's inputs are such a list. With `rows`, the rest of it is a second list. */
export const hardLists = (settings) =>
  fc.noBias(
    fc
      .tuple(
        hardProblems([{ task: 'barycenter', method: 'debiased' }], settings),
        fc.nat(5),
        fc.constantFrom(
          {},
          {},
          {},
          { tolerance: 1e-3 },
          { tolerance: 0.1 },
          { maxIterations: 1 },
          { maxIterations: 4 },
        ),
      )
      .map(([{ problem, size, traits }, dice, control]) => {
        const { support, power, measures, epsilon } = problem
        const rows = dice > 0 && dice < measures.length ? dice : undefined
        const own = [rows ? 'two lists' : 'one list', ...Object.keys(control)]
        return {
          support,
          power,
          measures,
          epsilon,
          rows,
          control,
          size,
          traits: [...own, ...traits.filter((trait) => !/weight/.test(trait))],
        }
      }),
  )
