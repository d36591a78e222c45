// Entropy-regularised optimal transport (2), for each of the paper's three reference measures.
import { ones, type Algebra, type Effect, type Result } from '../algebra/algebra.js'
import { sumOf, whenValid } from '../algebra/evaluation.js'
import { checkTransport, checkVolumes } from '../algebra/problems.js'
import type { CellVolumes, Histogram, StopRule, TransportProblem } from '../algebra/problems.js'
import { sinkhorn, type Potentials } from '../solvers/sinkhorn.js'

/** (12): OT^⊗(α, β) = ⟨α, f⟩ + ⟨β, g⟩, at the potentials that solve (11). */
export const otProduct =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: TransportProblem<V, K>): Result<F, R> =>
    algebra.evaluation.flatMap(sinkhorn(algebra, rule)(problem), ({ expF, expG }: Potentials<V>) => {
      const { kernel, alpha, beta } = problem
      return sumOf(algebra, [
        [kernel.epsilon, algebra.meanLog(alpha.masses, expF)],
        [kernel.epsilon, algebra.meanLog(beta.masses, expG)],
      ])
    })

/** (3), for one measure: KL(α | m) = ⟨α, log(α / m)⟩. */
const kl = <F extends Effect, V, K, R>({ meanLog, over }: Algebra<F, V, K, R>, { masses }: Histogram<V>, m: V) =>
  meanLog(masses, over(masses, m))

/** (7): OT^U(α, β) = OT^⊗(α, β) + ε KL(α | U) + ε KL(β | U), where U is the uniform probability on each support. */
export const otUniform =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: TransportProblem<V, K>): Result<F, R> =>
    whenValid(algebra.evaluation, checkTransport(problem), ({ kernel: { epsilon }, alpha, beta }) => {
      const uniform = (size: number) => algebra.normalize(ones(algebra, size))
      return sumOf(algebra, [
        [1, otProduct(algebra, rule)(problem)],
        [epsilon, kl(algebra, alpha, uniform(alpha.size))],
        [epsilon, kl(algebra, beta, uniform(beta.size))],
      ])
    })

/** (8): OT^L(α, β) = OT^⊗(α, β) + ε KL(α | L) + ε KL(β | L), where L gives each cell its volume. */
export const otLebesgue =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: TransportProblem<V, K> & CellVolumes): Result<F, R> =>
    whenValid(algebra.evaluation, checkVolumes(problem), ({ kernel: { epsilon }, alpha, beta, volumes }) =>
      sumOf(algebra, [
        [1, otProduct(algebra, rule)(problem)],
        [epsilon, kl(algebra, alpha, algebra.vector(volumes[0]))],
        [epsilon, kl(algebra, beta, algebra.vector(volumes[1]))],
      ]),
    )
