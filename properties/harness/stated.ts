// A problem as a proof states it, put to the library's own functions.
import { bins, certify, cloud, grid, measure, periodic, positiveMeasure, unwrap } from '../../src/index.js'
import * as current from '../../src/index.js'

export function settingOf({ support: { axes, points, periods, cost }, power, measures, task, rho }) {
  const matrix = cost?.map((row) => row.map(Number))
  const straight = () => unwrap(axes ? grid(axes) : cloud(points))
  const [rows, columns] = matrix
    ? [matrix, matrix[0]].map(({ length }) => unwrap(bins(length)))
    : Array(2).fill(periods ? unwrap(periodic(straight(), periods)) : straight())
  return {
    measures: measures.map((masses, k) =>
      unwrap((rho ? positiveMeasure : measure)(k === 1 && task !== 'barycenter' ? columns : rows, masses)),
    ),
    cost: matrix ? { matrix } : { power: power ?? 2 },
    columns,
  }
}

/** The solver for `lab.attempt`. `library` may be another build. */
export const solverOf =
  (problem, more, library = current) =>
  (executor) => {
    const { task, method, damping, epsilon, weights, reference, rho } = problem
    const { measures, cost } = settingOf(problem)
    const options = { cost, executor, ...(rho && { rho }), ...more }
    if (method === 'exact')
      return task === 'ot'
        ? library.exactTransport(...measures, options)
        : library.exactBarycenter(measures, { ...options, weights })
    if (task === 'barycenter')
      return library.barycenter(measures, { ...options, epsilon, method, ...(damping && { damping }), weights })
    return task === 'ot'
      ? library.transport(...measures, { ...options, epsilon, reference })
      : library.sinkhornDivergence(...measures, { ...options, epsilon })
  }

export function certifying(problem, candidate, more = {}) {
  const { measures, cost, columns } = settingOf(problem)
  const { method, damping, epsilon, weights } = problem
  return certify(unwrap(measure(columns, candidate)), measures, { cost, method, damping, epsilon, weights, ...more })
}

/** The result, or the last one of a solve that fell short. A refusal throws. */
export const resultOf = (outcome) => outcome.right ?? outcome.left.last ?? unwrap(outcome)

/** `errorBound` or `gap`. */
export const boundOf = (result) => result.errorBound ?? result.gap

/** What the checker finds, under the condition if the result has one. */
export const asConditionalAs = ({ assumptions }, verification) =>
  (assumptions && verification.conditional) || verification

/**
 * In unbalanced transport, a cell whose diagonal cost is far above another's has almost no effect on the objective. The
 * solver refuses such a problem, and this tells whether the outcome is that refusal.
 */
export function isRightlyUneven({ support: { cost }, rho, epsilon }, outcome) {
  const diagonal = cost?.map((row, i) => row[i]) ?? [0]
  return outcome.left?.kind === 'Unsupported' && Math.max(...diagonal) - Math.min(...diagonal) > 10 * rho + 5 * epsilon
}
