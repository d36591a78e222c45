import type { Geometry } from '../geometry/geometry.js'
import { costRange } from '../geometry/range.js'
import { tabulate } from '../measures/vectors.js'
import type { Potentials } from './potentials.js'
import type { Steps } from './run.js'

// A potential is ε times a logarithm, so it carries a rounding error of some 1e-15 ε, which swamps it once ε dwarfs
// the cost. It is also analytic in s = (max C − min C)/ε. So for a tiny s it is read off the parabola through three
// values of s that are small, but not that small.
const LEAST_DIRECT = 1e-4
const NODES = [5e-4, 1e-3, 1.5e-3]
/** The parabola's error and the nodes' rounding together stay under this share of the cost's range. */
const RELATIVE_ERROR = 1e-10
const NODE_TOLERANCE = 1e-12

/** Geometries to solve in, and the weights by which their potentials combine into those of the given one.
 * `spread` is the range of whatever else stands beside the cost in the exponent. */
export function substitutes(
  geometry: Geometry,
  spread = 0,
): { readonly geometry: Geometry; readonly weight: number }[] {
  const range = costRange(geometry) + spread
  const s = range / geometry.epsilon
  if (s >= LEAST_DIRECT) return [{ geometry, weight: 1 }]
  // A constant cost has the same potentials at every ε.
  if (range === 0) return [{ geometry: { ...geometry, epsilon: Math.min(geometry.epsilon, 1) }, weight: 1 }]
  return NODES.map((node) => ({
    geometry: { ...geometry, epsilon: range / node },
    weight: NODES.reduce((weight, other) => (other === node ? weight : (weight * (s - other)) / (node - other)), 1),
  }))
}

/** `solve`, made accurate at any ε however large. */
export function* atAnyEpsilon(
  geometry: Geometry,
  tolerance: number,
  solve: (geometry: Geometry, tolerance: number) => Steps<Potentials>,
): Steps<Potentials> {
  const nodes = substitutes(geometry)
  if (nodes.length === 1) return yield* solve(nodes[0].geometry, tolerance)
  const solutions: Potentials[] = []
  for (const node of nodes) solutions.push(yield* solve(node.geometry, Math.min(tolerance, NODE_TOLERANCE)))
  const combined = (part: (solution: Potentials) => number) =>
    solutions.reduce((total, solution, i) => total + nodes[i].weight * part(solution), 0)
  return {
    f: tabulate(solutions[0].f.length, (i) => combined(({ f }) => f[i])),
    g: tabulate(solutions[0].g.length, (j) => combined(({ g }) => g[j])),
    value: combined(({ value }) => value),
    transportCost: combined(({ transportCost }) => transportCost),
    marginalError: Math.max(...solutions.map(({ marginalError }) => marginalError)),
    errorBound: solutions.reduce(
      (total, { errorBound }, i) => total + Math.abs(nodes[i].weight) * errorBound,
      RELATIVE_ERROR * costRange(geometry),
    ),
  }
}
