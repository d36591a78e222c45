import type { Geometry } from '../../geometry/geometry.js'
import { costBounds, costRange } from '../../geometry/range.js'
import { tabulate } from '../../measures/vectors.js'
import { worstOf } from '../run/accuracy.js'
import { inTurn, scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Potentials } from './potentials.js'

// A potential is ε times a logarithm, so it carries a rounding error in proportion to ε, which swamps it once ε dwarfs
// the cost. It is also analytic in s = (max C − min C)/ε. So for a tiny s it is read off the parabola through three
// values of s that are small, but not that small.
// The parabola's error grows as s³ and the rounding as precision/s, which sets the first of them: 5e-4 in float64.
const firstNode = ({ arithmetic }: Run) => 5 * arithmetic.precision ** 0.25

/** Geometries to solve in, and the weights by which their potentials combine into those of the given one.
 * `spread` is the range of whatever else stands beside the cost in the exponent. */
export function substitutes(
  run: Run,
  geometry: Geometry,
  spread = 0,
): { readonly geometry: Geometry; readonly weight: number }[] {
  const [least, greatest] = costBounds(geometry)
  // Costs that are nearly equal but not near 0 must not be solved at an ε so far under them that it is all rounding.
  const range = Math.max(greatest - least + spread, firstNode(run) * Math.max(-least, greatest))
  const s = range / geometry.epsilon
  const nodes = [1, 2, 3].map((multiple) => multiple * firstNode(run))
  if (s >= nodes[0] / 5) return [{ geometry, weight: 1 }]
  // A cost of 0 has the same potentials at every ε.
  if (range === 0) return [{ geometry: { ...geometry, epsilon: Math.min(geometry.epsilon, 1) }, weight: 1 }]
  return nodes.map((node) => ({
    geometry: { ...geometry, epsilon: range / node },
    weight: nodes.reduce((weight, other) => (other === node ? weight : (weight * (s - other)) / (node - other)), 1),
  }))
}

/** `solve`, made accurate at any ε however large. With a ρ the value is itself of the size of ε, and is left as it is. */
export function* atAnyEpsilon(
  run: Run,
  { geometry, tolerance, rho }: { readonly geometry: Geometry; readonly tolerance: number; readonly rho?: number },
  solve: (geometry: Geometry, tolerance: number) => Steps<Potentials>,
): Steps<Potentials> {
  const nodes = rho ? [{ geometry, weight: 1 }] : substitutes(run, geometry)
  const solveAt = (at: Geometry, goal: number) => scoped(run, () => solve(at, goal))
  if (nodes.length === 1) return yield* solveAt(nodes[0].geometry, tolerance)
  const nodeTolerance = Math.max(1e-12, 2 * run.arithmetic.rounding(0))
  const solutions = yield* inTurn(nodes, (node) => solveAt(node.geometry, Math.min(tolerance, nodeTolerance)))
  const combined = (part: (solution: Potentials) => number) =>
    solutions.reduce((total, solution, i) => total + nodes[i].weight * part(solution), 0)
  return {
    f: tabulate(solutions[0].f.length, (i) => combined(({ f }) => f[i])),
    g: tabulate(solutions[0].g.length, (j) => combined(({ g }) => g[j])),
    value: combined(({ value }) => value),
    transportCost: combined(({ transportCost }) => transportCost),
    marginals: worstOf(solutions.map(({ marginals }) => marginals)),
    errorBound: solutions.reduce(
      (total, { errorBound }, i) => total + Math.abs(nodes[i].weight) * errorBound,
      2 * firstNode(run) ** 3 * costRange(geometry),
    ),
  }
}
