// One kind of problem for each way in which a GPU applies K, at growing sizes.
import * as E from 'fp-ts/lib/Either.js'
import { sinkhornDivergence } from '../../engine/divergences/sinkhorn-divergence.js'
import { transport } from '../../engine/divergences/transport.js'
import type { Executor, Mode } from '../../executors/executor.js'
import { accepted, type SolverError } from '../../measures/errors.js'
import { measure, normalize, type Measure } from '../../measures/measure.js'
import { coordinateAlong } from '../../measures/positions.js'
import { bins, cloud, regularGrid, sizeOf, type Support } from '../../measures/support.js'
import { sum, sumOver, tabulate } from '../../measures/vectors.js'
import { barycenter, type Barycenter } from '../../engine/barycenter/barycenter.js'
import type { Outcome } from '../../engine/run/driver.js'

interface Settings {
  readonly executor: Executor
  readonly tolerance?: number
  readonly maxIterations?: number
}

interface Solved {
  readonly tolerance: number
}

export interface Trial<A extends Solved = Solved> {
  readonly name: string
  /** A value can be asked for float32's finest tolerance. For a barycenter, that depends on the problem. */
  readonly isValue?: boolean
  solve(settings: Settings): Outcome<Mode, A>
  /** Whether float64 bears out the bound that the first result states. */
  holds(onGpu: A, onCpu: A): boolean
}

export const lastOf = <A>(outcome: E.Either<SolverError<A>, A>): A | undefined =>
  E.isRight(outcome) ? outcome.right : 'last' in outcome.left ? outcome.left.last : undefined

const counted = (count: number) => count.toLocaleString('en')

/** Evenly spread in the unit cube, with no pattern along an axis. */
const scattered = (count: number, first: number) =>
  Array.from({ length: count }, (_, i) => [2, 3, 5].map((prime) => ((first + i) * Math.sqrt(prime)) % 1))

const measureOn = (support: Support, massAt: (cell: number) => number = () => 1): Measure =>
  accepted(measure(support, accepted(normalize(tabulate(sizeOf(support), massAt)))))

function barycenterOfShells(side: number, dimension: number): Trial<Barycenter> {
  const support = accepted(regularGrid(Array<number>(dimension).fill(side)))
  const axes = support.axes.map((_, axis) => coordinateAlong(support, axis))
  const shell = (centre: number, radius: number): Measure => {
    const distance = (cell: number) => Math.sqrt(sumOver(dimension, (axis) => (axes[axis](cell) - centre) ** 2))
    return measureOn(support, (cell) => Math.exp(-100 * (distance(cell) - radius) ** 2))
  }
  const [inputs, epsilon] = [[shell(0.4, 0.1), shell(0.55, 0.3)], Math.max(0.002, 2 / side ** 2)]
  /** The ends of an interval that holds the objective. */
  const objectiveAt = (candidate: Measure) => {
    const terms = inputs.map((input) => lastOf(sinkhornDivergence(input, candidate, { epsilon, tolerance: 1e-6 })))
    return [-1, 1].map((sign) => sum(terms.map((term) => (term ? term.value + sign * term.errorBound : NaN))) / 2)
  }
  return {
    name: `barycenter, ${Array(dimension).fill(side).join('×')} cells`,
    solve: (settings) => barycenter(inputs, { epsilon, ...settings }),
    holds: (onGpu, onCpu) => objectiveAt(onGpu.measure)[0] - onGpu.gap <= objectiveAt(onCpu.measure)[1],
  }
}

interface Value extends Solved {
  readonly value: number
  readonly errorBound: number
}

const valuesMeet = (x: Value, y: Value) => Math.abs(x.value - y.value) <= x.errorBound + y.errorBound

function divergenceOfClouds(count: number): Trial<Value> {
  const squeezed = scattered(count, count).map((point) => point.map((x) => x * x))
  const [alpha, beta] = [scattered(count, 0), squeezed].map((points) => measureOn(accepted(cloud(points))))
  return {
    name: `divergence, ${counted(count)} points in 3-D`,
    solve: (settings) => sinkhornDivergence(alpha, beta, { epsilon: 0.05, ...settings }),
    isValue: true,
    holds: valuesMeet,
  }
}

function transportByMatrix(count: number): Trial<Value> {
  const matrix = scattered(count, 0).map(([x, y]) => tabulate(count, (j) => Math.abs(x - j / count) + y))
  const even = measureOn(accepted(bins(count)))
  return {
    name: `transport, ${counted(count)}×${counted(count)} costs`,
    solve: (settings) => transport(even, even, { epsilon: 0.05, cost: { matrix }, ...settings }),
    isValue: true,
    holds: valuesMeet,
  }
}

/** Each is made only if it is reached. */
export const SERIES: readonly (readonly (() => Trial)[])[] = [
  [100, 300, 1000, 3000, 10_000, 30_000].map((count) => () => divergenceOfClouds(count)),
  [100, 300, 1000, 3000].map((count) => () => transportByMatrix(count)),
  [16, 64, 128, 256, 512, 1024].map((side) => () => barycenterOfShells(side, 2)),
  [6, 16, 32, 64, 128].map((side) => () => barycenterOfShells(side, 3)),
]
