import * as E from 'fp-ts/lib/Either.js'
import { sinkhornDivergence } from '../divergences/sinkhorn-divergence.js'
import { transport } from '../divergences/transport.js'
import type { Executor, Mode } from '../executors/executor.js'
import { checkList, checkRows } from '../measures/checks.js'
import { accepted, invalid, refusalOf, refuse } from '../measures/errors.js'
import { namedMeasure } from '../measures/measure.js'
import { cloud, grid, type Support } from '../measures/support.js'
import { barycenter } from '../solvers/barycenter/barycenter.js'
import type { Outcome } from '../solvers/driver.js'
import { certify } from './certify.js'
import { solveOn } from './executors.js'
import { checkRequest, type Reply, type Request, type Results } from './request.js'

/** Where the inputs lie, where the second measure or the barycenter does, and the cost if it is a matrix. */
function settingOf({ axes, points, cost }: Request['support']) {
  if (cost) {
    const matrix = checkRows('cost', cost)
    const [rows, columns] = [matrix.length, matrix[0].length].map((size): Support => ({ kind: 'bins', size }))
    return { rows, columns, cost: { matrix } }
  }
  const support = accepted<Support>(axes ? grid(axes) : cloud(points ?? []))
  return { rows: support, columns: support, cost: undefined }
}

async function solve<A>(
  request: Request,
  solver: (executor: Executor) => Outcome<Mode, A>,
  resultsOf: (result: A) => Results,
): Promise<Reply> {
  const outcome = await solveOn(request.executor ?? 'wasm', solver)
  if (E.isRight(outcome)) return resultsOf(outcome.right)
  const { kind, message } = outcome.left
  return { error: { kind, message, ...('last' in outcome.left && { last: resultsOf(outcome.left.last) }) } }
}

function dispatch(request: Request): Promise<Reply> {
  const { rows, columns, cost } = settingOf(request.support)
  const count = checkList('measures', request.measures).length
  const control = { cost, tolerance: request.tolerance ?? undefined, maxIterations: request.maxIterations ?? undefined }
  if (request.task === 'ot' || request.task === 'divergence') {
    if (count !== 2) invalid(`task ${request.task} takes two measures, but measures has ${count}`)
    const [alpha, beta] = [rows, columns].map((support, k) =>
      namedMeasure(`measures[${k}]`, support, request.measures[k]),
    )
    const options = { ...control, epsilon: request.epsilon }
    if (request.task === 'divergence') {
      return solve(
        request,
        (executor) => sinkhornDivergence(alpha, beta, { ...options, executor }),
        ({ value }) => ({ value }),
      )
    }
    const reference = request.reference ?? undefined
    return solve(
      request,
      (executor) => transport(alpha, beta, { ...options, reference, executor }),
      ({ value, transportCost }) => ({ value, transportCost }),
    )
  }

  const measures = request.measures.map((masses, k) => namedMeasure(`measures[${k}]`, rows, masses))
  const method = request.method ?? undefined
  if (method === 'sharp' || method === 'exact')
    refuse('Unsupported', `this release has no method ${method}; use debiased, ibp or product`)
  if (request.task === 'coordinates') refuse('Unsupported', 'this release has no task coordinates')
  const options = {
    ...control,
    method,
    weights: request.weights ?? undefined,
    epsilon: request.epsilon ?? invalid('epsilon is missing'),
  }
  if (request.task === 'certify') {
    const candidate = namedMeasure('candidate', columns, request.candidate)
    return solve(
      request,
      (executor) => certify(candidate, measures, { ...options, executor }),
      ({ objective, lowerBound, gap }) => ({ objective, lowerBound, gap }),
    )
  }
  return solve(
    request,
    (executor) => barycenter(measures, { ...options, executor }),
    ({ measure, iterations }) => ({ barycenter: Array.from(measure.masses), iterations }),
  )
}

/** The reply to one request of the request format. A bad request gets an error reply; the promise does not reject. */
export async function answer(request: unknown): Promise<Reply> {
  const start = performance.now()
  try {
    const reply = await dispatch(checkRequest(request))
    return 'error' in reply ? reply : { ...reply, seconds: (performance.now() - start) / 1000 }
  } catch (thrown) {
    return { error: refusalOf(thrown) }
  }
}
