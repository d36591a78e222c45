import { solveOn, type ExecutorName } from '../../src/dispatch/executors.js'
import * as library from '../../src/index.js'

/** The solvers on one executor. A refusal or a solve that does not converge throws, and so fails the claim. */
export class Lab {
  /** The tolerance of two-measure solves. */
  readonly tolerance: number
  /** The relative rounding error of the executor. */
  readonly precision: number
  readonly isFloat64: boolean

  constructor(readonly executor: ExecutorName) {
    this.isFloat64 = executor !== 'webgpu'
    this.tolerance = this.isFloat64 ? 1e-10 : 1e-5
    this.precision = this.isFloat64 ? 2 ** -53 : 2 ** -24
  }

  /** The tolerance to ask of a barycenter, for a claim that would like this one. */
  reachable = (tolerance: number) => (this.isFloat64 ? tolerance : Math.max(tolerance, 1e-4))

  /** The `Either` of a solver, which gets the executor. */
  attempt = (solver) => solveOn(this.executor, solver)

  /** Its result. */
  solve = async (solver) => library.unwrap(await this.attempt(solver))

  transport = (alpha, beta, options) =>
    this.solve((executor) => library.transport(alpha, beta, { tolerance: this.tolerance, ...options, executor }))

  selfTransport = (alpha, options) =>
    this.solve((executor) => library.selfTransport(alpha, { tolerance: this.tolerance, ...options, executor }))

  divergence = (alpha, beta, options) =>
    this.solve((executor) =>
      library.sinkhornDivergence(alpha, beta, { tolerance: this.tolerance, ...options, executor }),
    )

  potentialsAt = (solution, support) => this.solve((executor) => library.potentialsAt(solution, support, { executor }))

  barycenter = (measures, options) => this.solve((executor) => library.barycenter(measures, { ...options, executor }))

  certify = (candidate, measures, options) =>
    this.solve((executor) => library.certify(candidate, measures, { ...options, executor }))

  /** One of `product`, `uniform`, `lebesgue` and `divergence`. */
  between = (kind, alpha, beta, options) =>
    kind === 'divergence'
      ? this.divergence(alpha, beta, options)
      : this.transport(alpha, beta, { ...options, reference: kind })

  /** F at a candidate, from two-measure solves alone: a route that shares no bound with the barycenter solver. */
  async objective({ measures, options: { method, weights, epsilon, cost } }, candidate, more = {}) {
    const kind = { debiased: 'divergence', ibp: 'uniform', product: 'product' }[method]
    const terms = []
    for (const input of measures) terms.push(await this.between(kind, input, candidate, { epsilon, cost, ...more }))
    const average = (part) =>
      terms.reduce((total, term, k) => (weights[k] > 0 ? total + weights[k] * part(term) : total), 0)
    return {
      value: average(({ value }) => value),
      gradient: Array.from(candidate.masses, (_, j) => average(({ gradients }) => gradients[1][j])),
    }
  }

  /** The relative rounding error of a plan's entry, whose logarithm is made of terms as large as cost/ε and log mass. */
  rounding = ({ reach, options }) => 64 * this.precision * (50 + reach / options.epsilon)

  /**
   * How far a transport value may be off. Marginals within t move it by at most t · (max C − min C), and S_ε sums three
   * such values. The rest is rounding, and at a huge ε the extrapolation's error: 1e-10 in float64.
   */
  valueError = (problem) => {
    const node = 5 * this.precision ** 0.25
    const { reach, options } = problem
    // Problems on part of the support have a smaller range, and start to extrapolate sooner.
    const extrapolation = Math.min(reach, options.epsilon * node) * 2 * node ** 3
    return (
      3 * this.tolerance * reach +
      extrapolation +
      this.rounding(problem) * Math.min(options.epsilon, (5 * reach) / node + 1)
    )
  }

  /** The same where the value has terms ε KL(α | reference). */
  entropicError = (problem) =>
    this.valueError(problem) + problem.options.epsilon * (100 * this.tolerance + this.rounding(problem))

  /** The same where the value is summed over a plan, whose entries carry their rounding into the cost. */
  planError = (problem) => this.entropicError(problem) + this.rounding(problem) * problem.reach

  /** Whichever of the first two fits the problem's `kind`. */
  errorOfKind = (problem) =>
    (['product', 'divergence'].includes(problem.kind) ? this.valueError : this.entropicError)(problem)
}
