// Deliberately faulty adapters. Each takes a sound solver, and most wrap it.
import { costOf, plainSolver, pointsOf } from './plain-solver.js'

const deepMap = (value, change) => (Array.isArray(value) ? value.map((entry) => deepMap(entry, change)) : change(value))
const dot = (x, y) => x.reduce((total, entry, i) => total + entry * y[i], 0)
const negativeEntropy = (masses) =>
  dot(
    masses,
    masses.map((mass) => Math.log(mass || 1)),
  )
const pair = ({ support, measures, epsilon }, i = 0, j = 1) => ({
  task: 'ot',
  support,
  measures: [measures[i], measures[j]],
  epsilon,
})

const changing = (change) => (solve) => (request) => solve({ ...request, ...change(request) })

/** A matrix has no cell volumes, so the value is taken for the product reference and moved as the true one would be. */
const withCost = (change) => (solve) => async (request) => {
  const support = { cost: change(costOf(request.support), request) }
  if (request.reference !== 'lebesgue') return solve({ ...request, support })
  const [changed, whole, plain] = await Promise.all(
    [{ ...pair(request), support }, request, pair(request)].map((asked) => solve(asked)),
  )
  return { ...changed, value: changed.value + whole.value - plain.value }
}

const inFloat32 = (fields) =>
  JSON.parse(JSON.stringify(fields, (_, value) => (typeof value === 'number' ? Math.fround(value) : value)))

const totalOf = (masses) => masses.reduce((x, y) => x + y)
const atMassOne = (measures) => measures.map((masses) => masses.map((mass) => mass / totalOf(masses)))

function squaredArcs({ periods, ...support }) {
  const arc = (apart, period) => (period ? apart - period * Math.round(apart / period) : apart)
  const points = pointsOf(support)
  return points.map((x) => points.map((y) => totalOf(x.map((value, a) => arc(value - y[a], periods[a]) ** 2))))
}

export const FAULTY = {
  'rho-ignored': changing(({ measures }) => ({ rho: undefined, measures: atMassOne(measures) })),
  'rho-halved': changing(({ rho }) => ({ rho: rho / 2 })),
  'masses-normalized': changing(({ measures }) => ({ measures: atMassOne(measures) })),
  'counting-reference': withCost((cost, { measures: [alpha, beta], epsilon }) =>
    cost.map((row, i) => row.map((entry, j) => entry + epsilon * Math.log(alpha[i] * beta[j] || 1))),
  ),
  'mass-term-left-out': (solve) => async (request) => {
    const [reply, [left, right]] = [await solve(request), request.measures.map(totalOf)]
    return { ...reply, value: reply.value - (request.epsilon / 2) * (left - right) ** 2 }
  },
  'periods-ignored': changing(({ support }) => ({ support: { ...support, periods: undefined } })),
  'arcs-not-wrapped': changing(({ support }) => ({ support: { cost: squaredArcs(support) } })),
  'epsilon-doubled': changing(({ epsilon }) => ({ epsilon: 2 * epsilon })),
  'epsilon-halved': changing(({ epsilon }) => ({ epsilon: epsilon / 2 })),
  'cost-halved': withCost((cost) => deepMap(cost, (entry) => entry / 2)),
  'value-halved': (solve) => async (request) => {
    const reply = await solve(request)
    return { ...reply, value: reply.value / 2, transportCost: reply.transportCost / 2 }
  },
  'cost-not-squared': withCost((cost, { support }) => support.cost ?? deepMap(cost, Math.sqrt)),
  'cost-normalized': withCost((cost) => {
    const greatest = Math.max(...cost.flat())
    return deepMap(cost, (entry) => entry / greatest)
  }),
  'cost-transposed': withCost((cost) =>
    cost.length === cost[0].length ? cost.map((_, j) => cost.map((row) => row[j])) : cost,
  ),
  'cost-clamped': withCost((cost) => deepMap(cost, (entry) => Math.max(entry, 0))),
  'cost-by-expansion': withCost((_, { support }) =>
    pointsOf(support).map((x, _i, points) => points.map((y) => dot(x, x) + dot(y, y) - 2 * dot(x, y))),
  ),
  'axes-reversed': withCost((cost, { support: { axes } }) => (axes ? costOf({ axes: axes.toReversed() }) : cost)),
  'coordinates-ignored': changing(({ support }) => ({
    support: support.axes
      ? { axes: support.axes.map((axis) => axis.map((_, i) => i / (axis.length - 1 || 1))) }
      : support,
  })),
  'weights-ignored': changing(({ task }) => (task === 'barycenter' ? { weights: undefined } : {})),
  'damping-ignored': changing(({ task }) => (task === 'barycenter' ? { damping: undefined } : {})),
  'damping-without-epsilon': changing(({ damping, epsilon }) => (damping ? { damping: damping / epsilon } : {})),
  'entropy-left-out': (solve) => async (request) => {
    if (request.task === 'barycenter') return solve(request)
    const costOfPlan = async (i, j) => (await solve(pair(request, i, j))).transportCost
    const transportCost = await costOfPlan(0, 1)
    if (request.task === 'ot') return { value: transportCost, transportCost }
    return { value: transportCost - ((await costOfPlan(0, 0)) + (await costOfPlan(1, 1))) / 2 }
  },
  'plain-entropy': (solve) => async (request) => {
    if (request.task !== 'ot') return solve(request)
    const reply = await solve(pair(request))
    return { ...reply, value: reply.value + request.epsilon * negativeEntropy(request.measures.flat()) }
  },
  'reference-ignored': changing(({ task, method }) =>
    task === 'ot' ? { reference: 'product' } : method === 'product' ? { method: 'ibp' } : {},
  ),
  'not-debiased': changing(({ task, method = 'debiased' }) =>
    task === 'divergence' ? { task: 'ot' } : task === 'barycenter' && method === 'debiased' ? { method: 'ibp' } : {},
  ),
  'stopped-early': () => (request) => plainSolver(request, { sweeps: 5 }),
  'zero-log-zero': (solve) => async (request) => {
    const reply = await solve(request)
    const zero = 0 * dot(request.measures.flat(), request.measures.flat().map(Math.log))
    return { ...reply, value: reply.value + zero, barycenter: reply.barycenter?.map((mass) => mass + zero) }
  },
  'additive-floor': () => (request) => plainSolver(request, { floor: 1e-15 }),
  underflow: () => (request) => plainSolver(request),
  'single-precision': (solve) => async (request) => inFloat32(await solve(inFloat32(request))),
  'unchecked-input': () => (request) => plainSolver(request, { sweeps: 20 }),
  'overstrict-input': (solve) => (request) =>
    request.measures.every((masses) => masses.reduce((x, y) => x + y) === 1)
      ? solve(request)
      : { error: { kind: 'InvalidInput', message: 'the mass is not 1' } },
}
