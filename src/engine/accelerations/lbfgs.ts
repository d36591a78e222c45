// L-BFGS (Nocedal 1980) on the dual in log a, with Sinkhorn's step as the gradient and the masses as the metric. The
// dual never falls, and whenever progress stops Sinkhorn's own step is taken, so it converges wherever that does.
import {
  dot,
  dots,
  extrapolate,
  lessEach,
  monomial,
  over,
  overEach,
  pow,
  timesEach,
  type Factor,
  type Fields,
} from '../../fields/algebra.js'
import { sumOver } from '../../measures/vectors.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { asBalanced, type Fit } from '../transport/fit.js'
import { farthestMove, type Iteration, type Plan } from '../transport/plan.js'
import { PATIENCE } from './history.js'
import type { Acceleration, Move } from './method.js'

/** A step that lowers the dual is cut to a quarter this many times, and then swapped for Sinkhorn's. */
const RETRIES = 2
/** Along a step the slope is taken to fall by at least this share, so that steps on flat ground grow fivefold at most. */
const LEAST_CURVATURE = 0.2
/** The dual's curvature is at most that of Sinkhorn's step, and a bolder first guess than three times that step is slower. */
const BOLDEST_SCALE = 3
/** In units of the step's root mean square. */
const OUTLIER = 8
/** A row may always go this far from Sinkhorn's step. */
const FREE_DEVIATION = 2
/** Keeps a plan of tiny weight in view: its marginal must converge too. */
const LEAST_WEIGHT = 1e-6

/** The most pairs kept for plans with this many rows in all. Each pair costs two fields a plan. */
export const memoryFor = (rows: number): number =>
  rows > 2 ** 22 ? 2 : Math.min(100, Math.max(6, Math.floor(2 ** 21 / rows)))

/** Six pairs serve a smooth problem. A slow one has parts joined by weak links of many sizes, and needs a pair for each. */
const memoryAfter = (steps: number) => Math.max(6, (steps - 80) / 2)

/** A step that was taken, and the change in the gradient along it. */
interface Pair {
  readonly step: Fields
  readonly change: Fields
  /** This change's inner products with the step and the change of this pair, of the one before it, and so on. */
  readonly products: readonly number[]
}

interface Slope {
  readonly a: Fields
  readonly gradient: Fields
  readonly fit: Fit
  readonly rowMarginals?: Fields
}

interface Memory {
  readonly pairs: readonly Pair[]
  readonly steps: number
  /** Of the step on trial. Past `RETRIES`, that step is Sinkhorn's. */
  readonly failures: number
}

interface Trial extends Move {
  readonly from: Slope
  readonly step: Fields
  readonly memory: Memory
}

const vectorsOf = (pairs: readonly Pair[]) => {
  const vectors: Fields[] = []
  for (let i = pairs.length - 1; i >= 0; i--) vectors.push(pairs[i].step, pairs[i].change)
  return vectors
}

/** The two-loop recursion on inner products alone. Gives the shares of the gradient, and of `vectorsOf` the pairs. */
function twoLoops(pairs: readonly Pair[], slopes: readonly number[]): [scale: number, shares: number[]] {
  const last = pairs.length - 1
  const stepChange = (i: number, j: number) => pairs[j].products[2 * (j - i)]
  const changeChange = (i: number, j: number) => pairs[Math.max(i, j)].products[2 * Math.abs(j - i) + 1]
  const scale = Math.min(BOLDEST_SCALE, Math.max(1, stepChange(last, last) / changeChange(last, last)))
  const [back, forth, shares] = [pairs.map(() => 0), pairs.map(() => 0), [] as number[]]
  for (let i = last; i >= 0; i--) {
    let slope = slopes[2 * (last - i)]
    for (let j = i + 1; j <= last; j++) slope -= back[j] * stepChange(i, j)
    back[i] = slope / stepChange(i, i)
  }
  for (let i = 0; i <= last; i++) {
    let slope = scale * slopes[2 * (last - i) + 1]
    for (let j = 0; j <= last; j++)
      slope += (j < i ? forth[j] * stepChange(j, i) : 0) - scale * back[j] * changeChange(i, j)
    forth[i] = back[i] - slope / stepChange(i, i)
  }
  for (let i = last; i >= 0; i--) shares.push(forth[i], -scale * back[i])
  return shares.every(Number.isFinite) ? [scale, shares] : [1, shares.fill(0)]
}

function productsOf(plans: readonly Plan[], x: Fields, ys: readonly Fields[]) {
  const ofPlan = (k: number) => ys.map((y) => y[k])
  return plans.map(({ masses }, k) => dots(masses, x[k], ofPlan(k)))
}

const weighed = (plans: readonly Plan[], products: readonly number[][]) =>
  products[0].map((_, i) =>
    plans.reduce((total, { weight }, k) => total + Math.max(weight, LEAST_WEIGHT) * products[k][i], 0),
  )

function trialOf({ a: origin, gradient, fit }: Slope, step: Fields, memory: Memory): Trial {
  const a = timesEach(origin, step)
  return { a, from: { a: overEach(a, step), gradient, fit }, step, memory }
}

/** Rows of almost no mass have no say in the inner products, so only this keeps one from taking over its plan. */
function* nearSinkhorn(run: Run, plans: readonly Plan[], step: Fields, gradient: Fields): Steps<Fields> {
  const norms = plans.map(({ masses }, k) => dot(masses, step[k], step[k]))
  const squares = yield* read(run, norms, step)
  return plans.map((plan, k) => {
    const limit = Math.min(farthestMove(plan), Math.max(FREE_DEVIATION, OUTLIER * Math.sqrt(squares[k])))
    return extrapolate(gradient[k], over(pow(gradient[k], 2), step[k]), 1, limit || FREE_DEVIATION)
  })
}

/** Learns from the last step, unless it started downhill, and takes the next. */
function* advance(run: Run, plans: readonly Plan[], here: Slope, last: Trial, ends: number[], idle: number) {
  const [{ gradient }, { step, memory }, [start, end, length]] = [here, last, ends]
  const flatness = start > 0 ? Math.max(0, end - (1 - LEAST_CURVATURE) * start) / length : 0
  const change = timesEach(overEach(last.from.gradient, gradient), step, flatness)
  const vectors = vectorsOf([...memory.pairs, { step, change, products: [] }])
  const both = yield* read(run, [productsOf(plans, change, vectors), productsOf(plans, gradient, vectors)], change)
  const [products, slopes] = [weighed(plans, both[0]), weighed(plans, both[1])]
  const learns = start > 0 && products[0] > 0 && products[1] > 0 && products[1] < Infinity
  const pairs = learns ? [...memory.pairs, { step, change, products }] : memory.pairs
  const most = Math.min(memoryFor(sumOver(step.length, (k) => step[k].size)), memoryAfter(memory.steps))
  const failures = idle % PATIENCE === PATIENCE - 1 ? Infinity : 0
  const next = { pairs: pairs.length >= most ? pairs.slice(1) : pairs, steps: memory.steps + 1, failures }
  if (failures > RETRIES || pairs.length === 0) return trialOf(here, gradient, next)

  const skipped = learns ? 0 : 2
  const [scale, shares] = twoLoops(pairs, slopes.slice(skipped))
  const direction = gradient.map((each, k) =>
    monomial([[each, scale], ...shares.map((share, i): Factor => [vectors[skipped + i][k], share])]),
  )
  return trialOf(here, yield* nearSinkhorn(run, plans, direction, gradient), next)
}

function* move(run: Run, iteration: Iteration, slope: Slope, last: Trial | undefined, idle: number) {
  const [{ a, gradient, fit }, plans] = [slope, asBalanced(iteration, slope)]
  const here = { a: lessEach(a, fit.rowTerms), gradient, fit }
  if (!last) return trialOf(here, gradient, { pairs: [], steps: 1, failures: 0 })
  const { from, step, memory } = last
  const ends = weighed(plans, yield* read(run, productsOf(plans, step, [from.gradient, gradient, step]), gradient))
  const gain = fit.dual - from.fit.dual
  // Near the solution the gain is below rounding, and the slopes at the step's two ends still show its sign.
  const rose = Math.abs(gain) <= fit.dualRounding ? ends[0] + ends[1] >= 0 : gain > 0
  if (rose || memory.failures > RETRIES) return yield* advance(run, plans, here, last, ends, idle)
  if (memory.failures === RETRIES) return trialOf(from, from.gradient, { ...memory, pairs: [], failures: Infinity })
  const shorter = step.map((each) => pow(each, 0.25))
  return trialOf(from, shorter, { ...memory, failures: memory.failures + 1 })
}

export const lbfgs = (run: Run, iteration: Iteration): Acceleration<Trial, Slope> => ({
  // A constant in log a changes nothing but the rounding. Left in, that flat direction would be followed ever faster.
  look: ({ a, next, fit, rowMarginals }) => ({
    a,
    gradient: lessEach(overEach(next, a), fit.stepMeans),
    fit,
    rowMarginals,
  }),
  move: (slope, last, { idle }) => move(run, iteration, slope, last, idle),
})
