// Looks for generated calls that an earlier build answers within their tolerance, and that fail now.
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import fc from 'fast-check'
import { degenerateProblems } from '../properties/generators/degenerate.js'
import { BARYCENTERS, EXACT, hardProblems, VALUES } from '../properties/generators/hard.js'
import { decades } from '../properties/generators/numbers.js'
import { big, bigApply, bigCosts, bigMasses, inFull, total } from '../properties/harness/fifty-digits.js'
import { solverOf } from '../properties/harness/stated.js'
import { objectiveOnTwoCells } from '../properties/harness/two-cells.js'
import * as currentGpu from '../src/gpu/index.js'
import * as current from '../src/index.js'
import { oracleObjective } from '../src/oracle/index.js'

const USAGE = 'Usage: npm run compare -- BUILT-CHECKOUT [--executor wasm|reference|webgpu] [--count N] [--seed N]'
const text = (fallback: string) => ({ type: 'string', default: fallback }) as const
const options = { executor: text('wasm'), count: text('1000'), seed: text('1') }
const { values, positionals } = parseArgs({ options, allowPositionals: true })
if (positionals.length !== 1) throw new Error(USAGE)

const load = (file: string) => import(pathToFileURL(join(resolve(positionals[0]), 'dist', file)).href)
const released = await load('index.js')
const device = values.executor === 'webgpu' && current.unwrap(await currentGpu.requestGpu()()).device
const executors = device
  ? [(await load('gpu/index.js')).webgpu(device), currentGpu.webgpu(device)]
  : [released[values.executor], current[values.executor]]

const kinds = [...BARYCENTERS, ...BARYCENTERS, ...VALUES]
const ratios = decades(-1, device ? 3.5 : 5)
const calls = fc.tuple(
  fc.oneof(
    { weight: 3, arbitrary: hardProblems([...kinds, ...EXACT], { cells: 9, isSmall: true, ratios }) },
    degenerateProblems(kinds, { ratios }),
  ),
  fc.option(
    fc.integer({ min: device ? -5 : -13, max: -3 }).map((power) => Number(`1e${power}`)),
    { nil: undefined },
  ),
)

async function outcomeOf(problem, tolerance, library, executor) {
  const outcome = solverOf(problem, { tolerance, maxIterations: 5000 }, library)(executor)
  return typeof outcome === 'function' ? outcome() : outcome
}

/** The L1 error in the rows of the plan that a result's potentials define, in 50 digits. */
async function marginalErrorOf(problem, tolerance) {
  const { potentials } = (await outcomeOf({ ...problem, task: 'ot' }, tolerance, released, executors[0])).right
  const [costs, [alpha, beta]] = [bigCosts(problem), problem.measures.map(bigMasses)]
  const logA = alpha.map((mass, i) => mass.ln().plus(big(potentials[0][i]).div(big(problem.epsilon))))
  const pushed = bigApply(
    beta.map((_, j) => costs.map((row) => row[j])),
    logA,
  )
  const sums = bigApply(
    costs,
    beta.map((mass, j) => (mass.isZero() ? mass.ln() : mass.ln().minus(pushed[j]))),
  )
  return total(sums.map((sum, i) => sum.plus(logA[i]).exp().minus(alpha[i]).abs())).toNumber()
}

/**
 * Where only one large cost joins two groups of cells, F is that cost times Σ w_k |t − t_k|, for the first group's totals t
 * and t_k, plus terms of a far smaller slope in t. This is by how much at least a barycenter's t makes it miss the least F.
 */
function excessOfCrossing({ support: { cost }, measures, weights, epsilon }, masses): number {
  const totalOf = (all) => total(bigMasses(Array.from(all)).slice(0, all.length >> 1))
  const [own, totals] = [totalOf(masses), measures.map(totalOf)]
  const crossing = (t) => total(totals.map((each, k) => each.minus(t).abs().times(weights[k]))).toNumber()
  const best = totals[weights[0] > weights[1] ? 0 : 1]
  return cost[0].at(-1) * (crossing(own) - crossing(best)) - (2 + 200 * epsilon) * own.minus(best).abs().toNumber()
}

/** Whether an independent method shows that the earlier answer missed its tolerance. */
async function wasWrong({ problem, traits }, tolerance, before, now) {
  if (problem.method === 'exact') return false
  if (problem.task !== 'barycenter') return (await marginalErrorOf(problem, tolerance)) > tolerance
  const hasGroups = problem.support.cost && traits.some((trait) => trait.startsWith('balanced'))
  if (hasGroups && excessOfCrossing(problem, before.measure.masses) > tolerance * problem.epsilon) return true
  if (!now) return false
  const isPair = problem.measures[0].length === 2 && problem.weights && problem.support.cost?.[0][0] === 0
  const [earlier, later] = [before, now].map(({ measure: { masses } }) => {
    const candidate = Array.from(masses)
    return isPair ? objectiveOnTwoCells(problem, candidate) : oracleObjective(inFull({ ...problem, candidate })).right
  })
  return earlier && later && earlier.minus(later).toNumber() > tolerance * problem.epsilon
}

const tally = { 'failed before': 0, succeeds: 0, 'was wrong before': 0, 'fails now': 0 }
for (const [scene, tolerance] of fc.sample(calls, { numRuns: Number(values.count), seed: Number(values.seed) })) {
  const { problem } = scene
  const before = (await outcomeOf(problem, tolerance, released, executors[0])).right
  const { left } = before ? await outcomeOf(problem, tolerance, current, executors[1]) : {}
  if (!left) tally[before ? 'succeeds' : 'failed before']++
  else if (await wasWrong(scene, tolerance ?? 1e-9, before, left.last)) tally['was wrong before']++
  else {
    tally['fails now']++
    console.log(JSON.stringify({ ...problem, tolerance }), `\n  ${left.message}; it took ${before.iterations} before`)
  }
}
console.log(tally)
process.exit(tally['fails now'] > 0 ? 1 : 0)
