import { divergenceMatrix } from '../../src/index.js'
import { resultOf, settingOf } from './stated.js'

/** Solves a generated list. Each entry comes with the problem that it should be the answer to. */
export async function entriesOf(list, lab, more = {}) {
  const { support, power, epsilon, rows, control } = list
  const { measures, cost } = settingOf({ ...list, task: 'barycenter' })
  const options = { epsilon, cost, against: rows && measures.slice(rows), ...control, ...more }
  const outcome = await lab.attempt((executor) => divergenceMatrix(measures.slice(0, rows), { ...options, executor }))
  const matrix = resultOf(outcome)
  const entries = list.measures.slice(0, rows).flatMap((alpha, i) =>
    list.measures.slice(rows).map((beta, j) => ({
      problem: { task: 'divergence', support, power, epsilon, measures: [alpha, beta] },
      value: matrix.values[i][j],
      errorBound: matrix.errorBounds[i][j],
      proof: matrix.proofs?.[i][j],
      isDiagonal: !rows && i === j,
    })),
  )
  return { matrix, entries, shortfall: outcome.left }
}
