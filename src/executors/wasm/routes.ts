import type { AxisPass } from './axis-pass.js'
import { midpointCount } from './midpoints.js'

type Lengths = readonly [inputs: number, outputs: number]

/** Twice the passes also move twice the memory, so the detour must save at least a quarter. */
const WORTHWHILE = 0.75

export const lengthsOf = ({ sources, targets }: AxisPass): Lengths => [sources.length, targets.length]

/** The multiply-adds of these passes over a grid of `cells`, and the largest array on the way. */
export function measureRoute(passes: readonly Lengths[], cells: number): { work: number; largest: number } {
  let [size, work, largest] = [cells, 0, cells]
  for (const [inputs, outputs] of passes) {
    work += size * outputs
    size = (size / inputs) * outputs
    largest = Math.max(largest, size)
  }
  return { work, largest }
}

/** These passes, or every axis to its midpoints and then every axis back. */
export function cheapestPlainPasses(passes: readonly AxisPass[], cells: number): readonly AxisPass[] {
  const counts = passes.map(({ sources, targets }) => midpointCount(sources, targets))
  const direct = passes.map(lengthsOf)
  const detour = [
    ...direct.map(([inputs], a): Lengths => [inputs, counts[a]]),
    ...direct.map(([, outputs], a): Lengths => [counts[a], outputs]),
  ]
  if (measureRoute(detour, cells).work > WORTHWHILE * measureRoute(direct, cells).work) return passes
  const halves = passes.map((pass) => pass.halves())
  return [0, 1].flatMap((half) => halves.map((pair) => pair[half]))
}
