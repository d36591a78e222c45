import { IN_BOUNDS } from './in-bounds.js'
import { IN_CHECKER } from './in-checker.js'
import { IN_COSTS } from './in-costs.js'
import { IN_DAMPING } from './in-damping.js'
import { IN_MAPS } from './in-maps.js'
import { IN_DISTANCES } from './in-distances.js'
import { IN_SECOND_ORDER } from './in-second-order.js'
import { IN_SHORTCUTS } from './in-shortcuts.js'
import { IN_UNBALANCED } from './in-unbalanced.js'
import { inFile, type Mutant } from './mutant.js'

export const MUTANTS: readonly Mutant[] = [
  ...IN_BOUNDS,
  ...IN_CHECKER,
  ...IN_COSTS,
  ...IN_DAMPING,
  ...IN_MAPS,
  ...IN_DISTANCES,
  ...IN_SECOND_ORDER,
  ...IN_SHORTCUTS,
  ...IN_UNBALANCED,
  ...inFile('engine/objectives/debiased.ts', [["drop the d update's square root", '=> sqrt(over(', '=> (over(']]),
  ...inFile('solvers/debiased.ts', [["the paper's step drops the square root in d", 'd: sqrt(over(', 'd: (over(']]),
  ...inFile('engine/barycenter/algorithm-1.ts', [
    ['drop the d update', 'd: nextD(d, alpha)', 'd'],
    ['ignore the weights', 'weightsOf(plans)', 'plans.map(() => 1 / plans.length)'],
    [
      'a 1e-15 floor under Kᵀa',
      'export function sweep({ plans, nextD, damping }: Rules, { b, d }: Start): Iterate {',
      "import * as exact from '../../fields/algebra.js'; export function sweep({ plans, nextD, damping }, { b, d }) { const apply = (K, x) => K.transposed ? exact.plus(exact.apply(K, x), exact.constant(K.rows, Math.log(1e-15))) : exact.apply(K, x)",
    ],
  ]),
  ...inFile('executors/wasm/assembly/line.ts', [
    ["a line's band starts too late", '8) < top - NEGLIGIBLE) first', '8) < top - 8) first'],
    ["a line's band never moves left", 'logWeight, from, last)', 'logWeight, first, last)'],
  ]),
  ...inFile('engine/transport/sinkhorn.ts', [
    [
      'the plans ignore the weights in the subproblem at fixed d',
      'const P = pooled(plans, pushed)',
      'const P = pooled(plans.map((plan) => ({ ...plan, weight: 1 / plans.length })), pushed)',
    ],
    ['Sinkhorn takes K for Kᵀ', 'apply(transpose(K), a[k])', 'apply(K.rows === K.columns ? K : transpose(K), a[k])'],
  ]),
  ...inFile('engine/transport/symmetric.ts', [
    ['the symmetric step drops its square root', 'next = sqrt(', 'next = ('],
  ]),
  ...inFile('fields/passes.ts', [
    ['fusing drops the outer power', 'expand(operand, power * numbers[i]', 'expand(operand, numbers[i]'],
    ['the evaluator runs Kᵀ as K', "transposed = term.operation === 'Kᵀ'", 'transposed = false'],
    ['fusing drops the power of a scale', 'power * numbers[operands.length]', 'numbers[operands.length]'],
    [
      'a stored field is written over',
      '=== 0 && !operand.storedIn) { operand.value = undefined',
      '=== 0) { if (!operand.storedIn) operand.value = undefined',
    ],
  ]),
  ...inFile('engine/coordinates/unrolled.ts', [
    ['reverse mode forgets K d', 'over(bar.d, throughK)', 'bar.d'],
    ['reverse mode stops at the last sweep', 't === 0 ?', 't < tape.length ?'],
  ]),
  ...inFile('engine/coordinates/coordinates.ts', [
    [
      'a fit keeps its equal weights',
      'result = { weights: trial.weights,',
      'result = { weights: trial.weights.map(() => 1 / problem.inputCount),',
    ],
  ]),
  ...inFile('engine/sharp/conjugate-gradients.ts', [
    [
      "A_ε's gradient skips its linear system",
      'if (!(square > tolerance ** 2) ||',
      'if (square > 0) return done({ x, residual: 0 }); if (',
    ],
  ]),
  ...inFile('engine/sharp/sharp-barycenter.ts', [
    [
      'the sharp descent takes its gradient for 0',
      'yield* download(run, fitted.unexplained)',
      '(yield* download(run, fitted.unexplained)).fill(0)',
    ],
  ]),
  ...inFile('engine/free-support/frank-wolfe.ts', [
    [
      'a free support skips its lower bound',
      'withLowerBound(solution.certificate, yield* boundOn(run, on, tried))',
      'solution.certificate',
    ],
  ]),
  ...inFile('engine/divergences/pair.ts', [
    [
      'Sinkhorn stops early: 1,000 times the tolerance',
      'tolerancesOf(options, 1e-9)',
      '{ tolerance: 1000 * (options.tolerance ?? 1e-9) }',
    ],
  ]),
  ...inFile('engine/transport/solve.ts', [
    ['the symmetric value drops a term', 'epsilon * fit.dual', 'epsilon * fit.rowTerm'],
  ]),
  ...inFile('engine/transport/large-epsilon.ts', [
    ['a huge ε is solved without extrapolation', 'if (s >= nodes[0] / 5)', 'if (s >= 0)'],
  ]),
  ...inFile('engine/divergences/sinkhorn-divergence.ts', [
    [
      'S_ε drops its ½',
      'across.value - (first.value + second.value) / 2',
      'across.value - (first.value + second.value)',
    ],
    ["S_ε takes α's own term twice", '(first.value + second.value) / 2', 'first.value'],
    ["S_ε's gradient forgets h", 'x - ofSelf[i]', 'x - (1 - side) * ofSelf[i]'],
  ]),
  ...inFile('engine/divergences/transport.ts', [
    ['the value leaves the entropy out', 'value = term.value + ofMasses', 'value = transportCost + ofMasses'],
    ["the paper's erratum: f − ε log α", ': over[i]', ': -over[i]'],
  ]),
  ...inFile('measures/entropy.ts', [["the paper's erratum: ∫ α (log α − 1)", '- logVolume)', '- logVolume - 1)']]),
  ...inFile('measures/positions.ts', [['end cells have half their volume', '/ (after - before)', '/ 2']]),
  ...inFile('geometry/geometry.ts', [
    ['the cost is halved on clouds', 'power === 2 ? squared :', 'power === 2 ? squared / 2 :'],
    ['K for Kᵀ on a square matrix', "geometry.kind !== 'matrix' && sameSupport(", 'sameSupport('],
  ]),
  ...inFile('theory/variances.ts', [
    [
      'ε for 2ε′² in Theorem 1',
      'lebesgueVariance(problem: Variances): number { const t = problem.epsilon / 2',
      'lebesgueVariance(problem: Variances): number { const t = problem.epsilon',
    ],
    ["the paper's erratum: collapse from 2ε′² on", 'if (margin <= 0 &&', 'if (margin <= t &&'],
    ["the paper's erratum: S⁴ for S² in Theorem 3", '- shrunk(x, x)', '- shrunk(x * x, x)'],
    [
      'a form that cancels near collapse',
      'margin > t ? farFromCollapse : nearCollapse',
      '(x) => average(problem, (v) => radical(t, v, x)) - 2 * x - t',
    ],
  ]),
  ...inFile('theory/covariance.ts', [['s for s/2 in the covariance equation', '[epsilon / 4,', '[epsilon / 2,']]),
  ...inFile('theory/transport.ts', [
    ["the Gaussians' potential drops a 2", 'gap.map((x) => 2 * x)', 'gap'],
    ["the Gaussians' entropy drops e", '2 * Math.PI * Math.E', '2 * Math.PI'],
  ]),
  ...inFile('executors/reference/kernel.ts', [
    [
      'the reference kernel has 2ε on grids',
      '(i, j) => -costs[axis](i, j) / epsilon',
      '(i, j) => -costs[axis](i, j) / (2 * epsilon)',
    ],
  ]),
  ...inFile('executors/wasm/plain-first.ts', [
    ['plain sums are trusted after they underflow', 'least >= LEAST_TRUSTED', 'least >= 0'],
  ]),
  ...inFile('executors/wasm/assembly/simd.ts', [
    ['exp drops its cubic term', 'define(Constant.Sixth, 1.0 / 6)', 'define(Constant.Sixth, 0)'],
  ]),
  ...inFile('executors/wasm/assembly/stable-pass.ts', [
    ["the kernel's tail is cut at e⁻¹⁰", 'NEGLIGIBLE: f64 = 48', 'NEGLIGIBLE: f64 = 10'],
  ]),
  ...inFile('executors/wasm/assembly/blocks.ts', [
    ['large clouds take the power p for p/2', 'f64x2.splat(power / 2)', 'f64x2.splat(power)'],
  ]),
]
