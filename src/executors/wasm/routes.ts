// The plain passes that make up K on a grid: straight across, or by way of the lattices of factors.ts.
import { AxisPass } from './axis-pass.js'
import {
  countIn,
  factorsOf,
  latticeIn,
  MIDPOINTS,
  pointsNeeding,
  SHARPNESSES,
  spanOf,
  windowOf,
  type Factors,
} from './factors.js'

/** Of a pass, on one line. */
export interface Sizes {
  readonly inputs: number
  readonly outputs: number
  readonly terms: number
}

const DETOURS = [MIDPOINTS, ...SHARPNESSES.map((sharpness) => factorsOf(sharpness))]
/** Moving a value in or out of a pass takes as long as this many multiply-adds. */
const MOVING = 6
/** A shorter axis has no more points than two windows. */
const LONG_AXIS = 64

/** The multiply-adds of these passes over a grid of `cells`, and the size of each one's result. */
export function measureRoute(passes: readonly Sizes[], cells: number) {
  let [size, work] = [cells, 0]
  const sizes = passes.map(({ inputs, outputs, terms }) => {
    work += (size / inputs) * (terms + MOVING * (inputs + outputs))
    return (size = (size / inputs) * outputs)
  })
  return { work, sizes, largest: Math.max(cells, ...sizes) }
}

/** Every axis takes its first leg, then every axis its second, and so on. */
const legByLeg = <Leg>(axes: readonly (readonly Leg[])[]) => axes[0].flatMap((_, leg) => axes.map((legs) => legs[leg]))

function sizesBy(factors: Factors, { sources, targets, inputs, outputs }: AxisPass): Sizes[] {
  const [ys, xs] = [spanOf(sources), spanOf(targets)]
  const [near, far] = [windowOf(factors, ys, xs), windowOf(factors, xs, ys)].map((window) => countIn(factors, window))
  const [there, back] = [xs, ys].map((other) => countIn(factors, windowOf(factors, [0, 0], other)) + 4)
  return [
    { inputs, outputs: near, terms: inputs * there },
    ...(factors.middle ? [{ inputs: near, outputs: far, terms: near * far }] : []),
    { inputs: far, outputs, terms: outputs * back },
  ]
}

function passesBy(factors: Factors, { machine, arena, sources, targets }: AxisPass): AxisPass[] {
  const [ys, xs] = [spanOf(sources), spanOf(targets)]
  const near = latticeIn(factors, windowOf(factors, ys, xs))
  const far = factors.middle ? latticeIn(factors, windowOf(factors, xs, ys)) : near
  return [
    new AxisPass(machine, arena, sources, near, factors.outer, (z) => pointsNeeding(factors, z, xs)),
    ...(factors.middle ? [new AxisPass(machine, arena, near, far, factors.middle)] : []),
    new AxisPass(machine, arena, far, targets, factors.outer, (x) => windowOf(factors, [x, x], ys)),
  ]
}

/** These passes, or the detour that costs least. */
export function cheapestPlainPasses(passes: readonly AxisPass[], cells: number): readonly AxisPass[] {
  const isFine = ({ sources, targets }: AxisPass) =>
    countIn(MIDPOINTS, windowOf(MIDPOINTS, spanOf(sources), spanOf(targets))) < Math.max(sources.length, targets.length)
  const isLong = ({ inputs, outputs }: AxisPass) => Math.min(inputs, outputs) > LONG_AXIS
  if (!passes.some((pass) => isLong(pass) || isFine(pass))) return passes
  let best: { work: number; factors?: Factors } = measureRoute(passes, cells)
  for (const factors of DETOURS) {
    const { work } = measureRoute(legByLeg(passes.map((pass) => sizesBy(factors, pass))), cells)
    if (work < best.work) best = { work, factors }
  }
  const { factors } = best
  return factors ? legByLeg(passes.map((pass) => passesBy(factors, pass))) : passes
}
