import * as E from 'fp-ts/lib/Either.js'
import { transport } from '../engine/divergences/transport.js'
import type { Executor, Mode } from '../executors/executor.js'
import { checkList, checkRows, isRecord } from '../measures/checks.js'
import { accepted, cannotCombine, invalid, refusalOf } from '../measures/errors.js'
import { namedMeasure } from '../measures/measure.js'
import type { Positioned } from '../measures/positions.js'
import { cloud, grid, periodic, type Support } from '../measures/support.js'
import { verify } from '../proof/verify.js'
import { coordinates } from '../engine/coordinates/coordinates.js'
import type { Outcome } from '../engine/run/driver.js'
import type { Provable } from '../engine/run/proofs.js'
import { certify } from './certify/certify.js'
import { solveOn } from '../dispatch/executors.js'
import { mapBetween, resultsOfMap } from './map.js'
import { barycenterBy, divergenceBy, neededEpsilon } from '../dispatch/methods.js'
import { answerPairwise } from './pairwise.js'
import { checkRequest, type Guarantees, type Reply, type Request, type Results } from './request.js'

/** Where the inputs lie, where the second measure or the barycenter does, and the cost if it is a matrix. */
function settingOf({ axes, points, periods, cost }: Request['support']) {
  if (cost) {
    if (periods) cannotCombine('periods', 'a cost matrix', 'Use axes or points')
    const entries = cost.map((row) => (Array.isArray(row) ? row.map((x) => (x === 'Infinity' ? Infinity : x)) : row))
    const matrix = checkRows('cost', entries, true)
    const [rows, columns] = [matrix.length, matrix[0].length].map((size): Support => ({ kind: 'bins', size }))
    return { rows, columns, cost: { matrix } }
  }
  const straight = accepted<Positioned>(axes ? grid(axes) : cloud(points ?? []))
  const support: Support = periods ? accepted(periodic(straight, periods)) : straight
  return { rows: support, columns: support, cost: undefined }
}

type Proved = Provable & {
  readonly gap?: number
  readonly distance?: number
  readonly errorBound?: number
  readonly transportedMass?: number
  readonly tolerance?: number
  readonly lowerBound?: number
}

/** Those that the result has. */
const guaranteesOf = ({
  gap,
  distance,
  errorBound,
  transportedMass,
  lowerBound,
  tolerance,
  forbiddenFrom,
  assumptions,
  proof,
}: Proved): Guarantees =>
  Object.fromEntries(
    Object.entries({
      gap,
      distance,
      errorBound,
      transportedMass,
      lowerBound,
      tolerance,
      forbiddenFrom: forbiddenFrom === Infinity ? 'Infinity' : forbiddenFrom,
      assumptions,
      proof,
    }).filter(([, value]) => value !== undefined),
  )

async function solve<A extends object>(
  request: Request,
  solver: (executor: Executor) => Outcome<Mode, A>,
  resultsOf: (result: A) => Exclude<Results, { values: unknown }>,
): Promise<Reply> {
  const outcome = await solveOn(request.executor ?? 'wasm', solver)
  const replyOf = (result: A) => ({ ...resultsOf(result), ...guaranteesOf(result) })
  if (E.isRight(outcome)) return replyOf(outcome.right)
  const { kind, message } = outcome.left
  return { error: { kind, message, ...('last' in outcome.left && { last: replyOf(outcome.left.last) }) } }
}

type Of<Task> = Extract<Request, { task: Task }>

const hasRho = ({ rho }: Request) => typeof rho === 'number'

const controlOf = ({ epsilon, rho, tolerance, maxIterations }: Request) => ({
  epsilon: epsilon ?? undefined,
  ...(typeof rho === 'number' && { rho }),
  tolerance: tolerance ?? undefined,
  maxIterations: maxIterations ?? undefined,
})

function answerForPair(request: Of<'ot' | 'divergence' | 'map'>): Promise<Reply> {
  const { rows, columns, cost } = settingOf(request.support)
  const count = checkList('measures', request.measures).length
  if (count !== 2) invalid(`task ${request.task} takes two measures, but measures has ${count}`)
  const [alpha, beta] = [rows, columns].map((support, k) =>
    namedMeasure(`measures[${k}]`, support, request.measures[k], hasRho(request)),
  )
  const options = { ...controlOf(request), cost, proof: request.proof ?? undefined }
  if (request.task === 'map') return solve(request, mapBetween(alpha, beta, request, options), resultsOfMap)
  const method = request.method ?? undefined
  if (request.task === 'ot' && !method) {
    const entropic = { ...options, epsilon: neededEpsilon(options.epsilon), reference: request.reference ?? undefined }
    return solve(
      request,
      (executor) => transport(alpha, beta, { ...entropic, executor }),
      ({ value, transportCost }) => ({ value, transportCost }),
    )
  }
  if (request.task === 'ot' && request.reference) cannotCombine('reference', "method 'exact'")
  return solve(
    request,
    (executor) => divergenceBy(alpha, beta, { ...options, method, executor }),
    (result) => ({
      value: result.value,
      ...(request.task === 'ot' && { transportCost: result.value }),
    }),
  )
}

function answerForAllPairs(request: Of<'pairwise'>): Promise<Reply> {
  const { rows, columns, cost } = settingOf(request.support)
  const listed = (name: string, support: Support, list: unknown) =>
    Array.from(checkList(name, list), (masses, k) => namedMeasure(`${name}[${k}]`, support, masses, hasRho(request)))
  return answerPairwise(listed('measures', rows, request.measures), {
    ...controlOf(request),
    cost,
    against: request.against ? listed('against', columns, request.against) : undefined,
    method: request.method ?? undefined,
    proof: request.proof ?? undefined,
    executor: request.executor ?? undefined,
  })
}

function answerForMany(request: Of<'barycenter' | 'certify' | 'coordinates'>): Promise<Reply> {
  const { rows, columns, cost } = settingOf(request.support)
  checkList('measures', request.measures)
  const measures = request.measures.map((masses, k) => namedMeasure(`measures[${k}]`, rows, masses, hasRho(request)))
  const [options, method] = [{ ...controlOf(request), cost }, request.method ?? undefined]
  if (request.task === 'barycenter') {
    return solve(
      request,
      (executor) =>
        barycenterBy(measures, {
          ...options,
          method,
          damping: request.damping ?? undefined,
          weights: request.weights ?? undefined,
          proof: request.proof ?? undefined,
          executor,
        }),
      (result) => ({
        barycenter: Array.from(result.measure.masses),
        iterations: result.iterations,
        ...('objective' in result && { objective: result.objective }),
      }),
    )
  }

  if (method === 'sharp' || method === 'exact' || (method === 'product' && request.task === 'coordinates')) {
    const served = request.task === 'certify' ? "'debiased', 'ibp' or 'product'" : "'debiased' or 'ibp'"
    cannotCombine(`method '${method}'`, `task '${request.task}'`, `Use method ${served}`)
  }
  const entropic = { ...options, epsilon: neededEpsilon(options.epsilon) }
  if (request.task === 'certify') {
    const candidate = namedMeasure('candidate', columns, request.candidate)
    return solve(
      request,
      (executor) =>
        certify(candidate, measures, {
          ...entropic,
          method,
          damping: request.damping ?? undefined,
          weights: request.weights ?? undefined,
          executor,
        }),
      ({ objective, lowerBound, gap, leastGap, verdict, checked }) => ({
        objective,
        lowerBound,
        gap,
        leastGap,
        verdict,
        checked,
      }),
    )
  }
  const target = namedMeasure('target', columns, request.target)
  return solve(
    request,
    (executor) =>
      coordinates(target, measures, { ...entropic, method: method === 'ibp' ? method : 'debiased', executor }),
    ({ weights }) => ({ weights: Array.from(weights) }),
  )
}

/** The problem is the request's. Of the proof's own, only the task counts, which tells a divergence from a transport. */
function answerToVerify(request: Of<'verify'>): Reply {
  const { support, measures, weights, epsilon, method, damping, rho, reference, candidate, value, proof } = request
  const stated = isRecord(proof.problem) ? proof.problem.task : undefined
  if (stated === 'barycenter' && !candidate) invalid('candidate is missing, and the proof is of a barycenter')
  if (candidate && typeof value === 'number') invalid('give candidate for a barycenter or value for a value, not both')
  const problem = {
    task: candidate ? 'barycenter' : stated,
    support,
    measures,
    weights,
    epsilon,
    method,
    damping,
    rho,
    reference,
  }
  return accepted(verify({ ...proof, problem, answer: candidate ?? value ?? proof.answer }))
}

function dispatch(request: Request): Reply | Promise<Reply> {
  if (hasRho(request) && ['map', 'certify', 'coordinates'].includes(request.task)) {
    const alternative =
      request.task === 'certify' ? "Use task 'barycenter' with proof: true, then task 'verify'" : undefined
    cannotCombine('rho', `task '${request.task}'`, alternative)
  }
  if (request.task === 'verify') return answerToVerify(request)
  if (request.task === 'pairwise') return answerForAllPairs(request)
  return request.task === 'ot' || request.task === 'map' || request.task === 'divergence'
    ? answerForPair(request)
    : answerForMany(request)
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
