import { on, solving } from '../generators/problems.js'

/**
 * An equivalent problem must have the same barycenter. Good answers can differ much cell by cell, so each is judged
 * by the first problem's objective. `back` carries the equivalent problem's masses to the first problem's cells.
 */
export async function judgeSameBarycenter(judge, lab, problem, equivalent, back = (masses) => masses) {
  const tolerance = lab.reachable(1e-5)
  const [own, other] = [
    await lab.barycenter(problem.measures, solving(problem, tolerance)),
    await lab.barycenter(equivalent.measures, solving(equivalent, tolerance)),
  ]
  const objective = async (masses) => (await lab.objective(problem, on(problem.columns, masses))).value
  const allowed = tolerance * problem.options.epsilon + 2 * lab.entropicError(problem)
  judge.near(
    "the objective of the equivalent problem's barycenter",
    await objective(back(other.measure.masses)),
    await objective(own.measure.masses),
    allowed,
  )
}

/** And the same objective at the rival, times `factor`. */
export async function judgeSameAnswers(judge, lab, problem, equivalent, { back = undefined, factor = 1 } = {}) {
  const [own, other] = [await lab.objective(problem, problem.rival), await lab.objective(equivalent, equivalent.rival)]
  judge.near(
    "the equivalent problem's objective",
    other.value / factor,
    own.value,
    lab.entropicError(problem) + lab.entropicError(equivalent) / factor,
  )
  await judgeSameBarycenter(judge, lab, problem, equivalent, back)
}

/** The problem with its masses, rearranged by `forth`, in another space. */
export const movedTo = (space, problem, { epsilon = problem.options.epsilon, forth = (masses) => masses } = {}) => ({
  ...space,
  measures: problem.measures.map(({ masses }) => on(space.rows, forth(masses))),
  rival: on(space.columns, forth(problem.rival.masses)),
  options: { ...problem.options, cost: space.cost, epsilon },
})
