// One small problem, and its answers from the 50-digit oracle, for every instance of `Algebra` to be held to.
import { unwrap } from '../../src/index.js'
import { oracleBarycenter, oracleDivergence, oracleTransport } from '../../src/oracle/index.js'
import * as paper from '../../src/paper/index.js'
import { close } from '../support/assertions.js'

/** The value of an `Either` or of a `TaskEither`. */
export const valueOf = async (result) => unwrap(typeof result === 'function' ? await result() : result)

export const AXIS = [0, 0.5, 1.5, 2]
/** Each cell reaches half way to its neighbours, and an outer cell is symmetric about its point. */
const VOLUMES = [0.5, 0.75, 0.75, 0.5]
export const COST = AXIS.map((x) => AXIS.map((y) => (x - y) ** 2))
export const EPSILON = 0.4
export const MEASURES = [
  [0.5, 0.3, 0, 0.2],
  [0.1, 0.2, 0.3, 0.4],
]
export const WEIGHTS = [0.3, 0.7]

const ORACLE_PROBLEM = { support: { axes: [AXIS] }, measures: MEASURES, epsilon: EPSILON }

export const VALUES = {
  otProduct: unwrap(oracleTransport(ORACLE_PROBLEM)).value,
  otUniform: unwrap(oracleTransport({ ...ORACLE_PROBLEM, reference: 'uniform' })).value,
  otLebesgue: unwrap(oracleTransport({ ...ORACLE_PROBLEM, reference: 'lebesgue' })).value,
  sinkhornDivergence: unwrap(oracleDivergence(ORACLE_PROBLEM)),
}

const BARYCENTERS = (['debiased', 'ibp', 'product'] as const).map((method) => ({
  solver: paper[`${method}Barycenter`],
  expected: unwrap(oracleBarycenter({ ...ORACLE_PROBLEM, method, weights: WEIGHTS })).barycenter.map(Number),
}))

export function problemsOn(algebra) {
  const kernel = unwrap(paper.gibbsKernel(algebra, EPSILON)(COST))
  const inputs = MEASURES.map((masses) => unwrap(paper.histogram(algebra)(masses)))
  return {
    pair: { kernel, alpha: inputs[0], beta: inputs[1], volumes: [VOLUMES, VOLUMES] as const },
    weighted: { kernel, inputs, weights: WEIGHTS },
  }
}

/** The solves run concurrently, as they do under `traverse`. */
export async function assertValues(algebra, tolerance, within) {
  const { pair } = problemsOn(algebra)
  const check = async ([name, expected]) =>
    close(algebra.toNumber(await valueOf(paper[name](algebra, { tolerance })(pair))), expected.toNumber(), within)
  await Promise.all(Object.entries(VALUES).map(check))
}

export async function assertBarycenters(algebra, tolerance, within) {
  const { weighted } = problemsOn(algebra)
  const check = async ({ solver, expected }) => {
    const { masses } = await valueOf(solver(algebra, { tolerance })(weighted))
    close(await valueOf(algebra.toNumbers(masses)), expected, within)
  }
  await Promise.all(BARYCENTERS.map(check))
}
