import type { Factor, Field } from '../executors/workspace.js'
import { sumOver } from '../measures/vectors.js'
import { farthestMove, type Coupling } from './coupling.js'
import type { Run, Steps } from './run/run.js'

/** One field for each plan. Its logarithms are a vector in the space of all the log a_k. */
type Direction = Field[]

/** A step that was taken and the change in the gradient along it, with its inner products against older pairs. */
interface Pair {
  readonly slot: number
  readonly step: Direction
  readonly change: Direction
  /** ⟨step of j, this change⟩ and ⟨change of j, this change⟩, for each j up to this pair, by its slot. */
  readonly withSteps: number[]
  readonly withChanges: number[]
}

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

/**
 * Six pairs serve a smooth problem as well as more. One that is slow has parts joined by weak links of many sizes, and
 * needs a pair for each.
 */
const memoryAfter = (steps: number) => Math.max(6, (steps - 80) / 2)

/**
 * L-BFGS (Nocedal 1980) on the dual in log a, with Sinkhorn's step log(masses / row sums) as the gradient and the
 * masses as the metric. With nothing in memory it takes Sinkhorn's step.
 */
export class QuasiNewton {
  private pairs: Pair[] = []
  private spare: Pair[] = []
  /** The step under trial. Until it is accepted, its `change` holds the gradient that it started from. */
  private trial: Pair | undefined
  private readonly memory: number
  private steps = 0
  private made = 0

  constructor(
    private readonly run: Run,
    private readonly plans: readonly Coupling[],
  ) {
    this.memory = memoryFor(sumOver(plans.length, (k) => plans[k].a.size))
  }

  private get gradient(): Direction {
    return this.plans.map((plan) => plan.rowSums)
  }

  /** Turns the plans' row sums into the gradient. Gives the trial step's slope at its start and at its end. */
  *takeGradient(): Steps<number[]> {
    const { workspace } = this.run
    for (const { rowSums, masses } of this.plans)
      workspace.multiply(rowSums, [
        [masses, 1],
        [rowSums, -1],
      ])
    // Scaling a_k by a constant changes nothing. Left in, that flat direction would be followed ever faster.
    const means = yield* this.run.read(this.plans.map(({ rowSums, masses }) => workspace.meanLog(masses, rowSums)))
    this.gradient.forEach((field, k) => workspace.multiply(field, [[field, 1]], -means[k]))
    return this.trial ? yield* this.products(this.trial.step, [this.trial.change, this.gradient]) : [0, 0]
  }

  /** Keeps the trial step, learns from it, and takes the next. */
  *advance([startSlope, endSlope]: number[]): Steps<void> {
    if (this.trial && startSlope > 0) yield* this.learn(this.trial, startSlope, endSlope)
    else if (this.trial) this.spare.push(this.trial)
    const { pairs, gradient } = this
    const products = yield* this.products(gradient, [
      ...pairs.map(({ step }) => step),
      ...pairs.map(({ change }) => change),
    ])
    const terms = this.twoLoops(products.slice(0, pairs.length), products.slice(pairs.length))
    const isFull = pairs.length >= Math.min(this.memory, memoryAfter(this.steps++))
    const trial = (this.trial = this.spare.pop() ?? (isFull ? pairs.shift() : undefined) ?? this.newPair())
    this.combine(trial.step, terms)
    if (pairs.length > 0) yield* this.restrain(trial)
    this.combine(trial.change, [[gradient, 1]])
    this.move(trial.step, 1)
  }

  /**
   * Keeps each row's step near Sinkhorn's, with the pair's `change` as scratch. Rows of almost no mass have no say in the
   * inner products, so nothing else keeps their steps from growing until one of them takes over the plan.
   */
  private *restrain({ step, change }: Pair): Steps<void> {
    const { run, plans, gradient } = this
    const squares = yield* run.read(
      plans.flatMap(({ masses }, k) => run.workspace.meanLogProducts(masses, step[k], [step[k]])),
    )
    this.combine(change, [
      [gradient, 2],
      [step, -1],
    ])
    step.forEach((field, k) => {
      const limit = Math.min(farthestMove(plans[k]), Math.max(FREE_DEVIATION, OUTLIER * Math.sqrt(squares[k])))
      run.workspace.extrapolate(field, gradient[k], change[k], 1, limit || FREE_DEVIATION)
    })
  }

  /** Goes back to this share of the trial step. */
  shorten(share: number): void {
    if (!this.trial) return
    this.move(this.trial.step, share - 1)
    this.combine(this.trial.step, [[this.trial.step, share]])
  }

  /** Swaps the trial step for Sinkhorn's, which cannot lower the dual. */
  takePlainStep(): void {
    if (!this.trial) return
    this.move(this.trial.step, -1)
    this.combine(this.trial.step, [[this.trial.change, 1]])
    this.move(this.trial.step, 1)
  }

  forget(): void {
    this.spare.push(...this.pairs.splice(0))
  }

  free(): void {
    for (const pair of [...this.pairs, ...this.spare, ...(this.trial ? [this.trial] : [])]) {
      this.run.workspace.free(...pair.step, ...pair.change)
    }
  }

  private *learn(pair: Pair, startSlope: number, endSlope: number): Steps<void> {
    const missing = Math.max(0, endSlope - (1 - LEAST_CURVATURE) * startSlope)
    const [length] = missing > 0 ? yield* this.products(pair.step, [pair.step]) : [1]
    this.combine(pair.change, [
      [pair.change, 1],
      [this.gradient, -1],
      [pair.step, missing / length],
    ])
    const pairs = [...this.pairs, pair]
    const products = yield* this.products(
      pair.change,
      pairs.flatMap(({ step, change }) => [step, change]),
    )
    pairs.forEach((older, j) => {
      pair.withSteps[older.slot] = products[2 * j]
      pair.withChanges[older.slot] = products[2 * j + 1]
    })
    const [curvature, size] = products.slice(-2)
    if (curvature > 0 && size > 0 && size < Infinity) this.pairs = pairs
    else this.spare.push(pair)
  }

  /** The two-loop recursion on inner products alone, so that the fields are combined in one pass. */
  private twoLoops(stepSlopes: number[], changeSlopes: number[]): [Direction, number][] {
    const { pairs } = this
    const count = pairs.length
    const stepChange = (i: number, j: number) => pairs[j].withSteps[pairs[i].slot]
    const changeChange = (i: number, j: number) => pairs[Math.max(i, j)].withChanges[pairs[Math.min(i, j)].slot]
    const back = new Float64Array(count)
    for (let i = count - 1; i >= 0; i--) {
      back[i] = (stepSlopes[i] - sumOver(count, (j) => (j > i ? back[j] * stepChange(i, j) : 0))) / stepChange(i, i)
    }
    const last = count - 1
    const scale = count ? Math.min(BOLDEST_SCALE, Math.max(1, stepChange(last, last) / changeChange(last, last))) : 1
    const forth = new Float64Array(count)
    for (let i = 0; i < count; i++) {
      const fromChanges = scale * (changeSlopes[i] - sumOver(count, (j) => back[j] * changeChange(i, j)))
      forth[i] = back[i] - (fromChanges + sumOver(i, (j) => forth[j] * stepChange(j, i))) / stepChange(i, i)
    }
    const terms = pairs.flatMap(({ step, change }, i): [Direction, number][] => [
      [step, forth[i]],
      [change, -scale * back[i]],
    ])
    return terms.every(([, power]) => Number.isFinite(power))
      ? [[this.gradient, scale], ...terms]
      : [[this.gradient, 1]]
  }

  private *products(x: Direction, ys: Direction[]): Steps<number[]> {
    const { plans, run } = this
    const values = yield* run.read(
      plans.flatMap(({ masses }, k) =>
        run.workspace.meanLogProducts(
          masses,
          x[k],
          ys.map((y) => y[k]),
        ),
      ),
    )
    return ys.map((_, i) =>
      sumOver(plans.length, (k) => Math.max(plans[k].weight, LEAST_WEIGHT) * values[k * ys.length + i]),
    )
  }

  private combine(out: Direction, terms: [Direction, number][]): void {
    out.forEach((field, k) =>
      this.run.workspace.multiply(
        field,
        terms.map(([term, power]): Factor => [term[k], power]),
      ),
    )
  }

  private move(step: Direction, share: number): void {
    const scalings = this.plans.map(({ a }) => a)
    this.combine(scalings, [
      [scalings, 1],
      [step, share],
    ])
  }

  private newPair(): Pair {
    const direction = () => this.plans.map(({ a }) => this.run.workspace.ones(a.size))
    return { slot: this.made++, step: direction(), change: direction(), withSteps: [], withChanges: [] }
  }
}
