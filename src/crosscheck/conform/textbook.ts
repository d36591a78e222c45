// The textbook iterations from a cold start, kept only to recognise an answer as one of their iterates.
import { integrate, sumOver } from '../../measures/vectors.js'
import { costMatrix, mapEntries, transposed, type Rows } from './costs.js'
import type { VectorRequest } from './vector.js'

/** More would recognise a solver that stopped later, and make each diagnosis slower. */
const MAX_SWEEPS = 1000

function times(matrix: Rows, vector: readonly number[]): number[] {
  return matrix.map((row) => row.reduce((total, entry, j) => total + entry * vector[j], 0))
}

const ratios = (above: readonly number[], below: readonly number[]) => above.map((x, i) => x / below[i])

function kernelsOf({ support, epsilon }: VectorRequest) {
  const cost = costMatrix(support)
  const kernel = mapEntries(cost, (entry) => Math.exp(-entry / epsilon))
  return { cost, kernels: [kernel, transposed(kernel)] }
}

/** Which side is fitted first, and whether the scalings start at 1 or the potentials at 0. */
export const STARTS = [0, 1].flatMap((side) => [false, true].map((fromMasses) => ({ side, fromMasses })))

/** After every half sweep: ⟨C, π⟩, and OT^⊗ as read from the plan and from the potentials. */
export function* sinkhornIterates(request: VectorRequest, measures: Rows, start: (typeof STARTS)[number]) {
  const { cost, kernels } = kernelsOf(request)
  const weighted = kernels[0].map((row, i) => row.map((entry, j) => entry * cost[i][j]))
  const scalings = measures.map((masses) => masses.map((mass) => (start.fromMasses ? mass : 1)))
  for (let step = 0; step < 2 * MAX_SWEEPS; step++) {
    const side = (start.side + step) % 2
    scalings[side] = ratios(measures[side], times(kernels[side], scalings[1 - side]))
    const potentials = scalings.map((scaling, k) =>
      ratios(scaling, measures[k]).map((x) => request.epsilon * Math.log(x)),
    )
    const marginals = scalings.map((scaling, k) => times(kernels[k], scalings[1 - k]).map((x, i) => x * scaling[i]))
    const [primal, dual] = [marginals, measures].map((masses) => sumOver(2, (k) => integrate(masses[k], potentials[k])))
    yield { transportCost: integrate(scalings[0], times(weighted, scalings[1])), primal, dual }
  }
}

/** The barycenter after every sweep of the paper's Algorithm 1, with the method's rule for d. */
export function* barycenterIterates(request: VectorRequest & { task: 'barycenter' }): Generator<number[]> {
  const { measures, method } = request
  const [kernel, adjoint] = kernelsOf(request).kernels
  const weights = request.weights ?? measures.map(() => 1 / measures.length)
  const power = 1 / (1 + (request.damping ?? 0))
  let d = adjoint.map(() => 1)
  let scalings = measures.map(() => d)
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const pushed = measures.map((masses, k) => times(adjoint, ratios(masses, times(kernel, scalings[k]))))
    const alpha = d.map(
      (factor, j) => pushed.reduce((product, row, k) => product * row[j] ** weights[k], factor) ** power,
    )
    scalings = pushed.map((row) => ratios(alpha, row))
    if (method === 'product') d = alpha
    else if (method !== 'ibp') d = ratios(d, times(kernel, d)).map((share, j) => Math.sqrt(share * alpha[j]))
    yield alpha
  }
}
