// The paper's functions on the log-domain instance: closed forms, hard cases and bad input.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { unwrap } from '../../src/index.js'
import { oracleBarycenter, oracleTransport } from '../../src/oracle/index.js'
import * as paper from '../../src/paper/index.js'
import { close, refused } from '../support/assertions.js'
import { COST, EPSILON, MEASURES, problemsOn } from './problems.js'

const { logDomain } = paper
const rule = { tolerance: 1e-12 }
const histogram = (masses) => unwrap(paper.histogram(logDomain)(masses))
const kernelOf = (cost, epsilon) => unwrap(paper.gibbsKernel(logDomain, epsilon)(cost))
const numbers = (vector) => unwrap(logDomain.toNumbers(vector))
const squaredDistances = (xs) => xs.map((x) => xs.map((y) => (x - y) ** 2))
const sum = (terms) => terms.reduce((total, term) => total + term, 0)
const { pair, weighted } = problemsOn(logDomain)

const RECTANGULAR = {
  cost: [
    [0, 1, 3],
    [2, 0.5, 0],
  ],
  first: [0.25, 0.75],
  second: [0.5, 0.2, 0.3],
}

test("the potentials solve Sinkhorn's equations, even in a cell with no mass", () => {
  const [alpha, beta] = MEASURES
  const applied = (scaling, masses) =>
    COST.map((row) => sum(row.map((cost, j) => Math.exp(-cost / EPSILON) * scaling[j] * masses[j])))
  const assertEquation = (left, right, masses) =>
    close(
      applied(numbers(right), masses).map((entry, i) => entry * numbers(left)[i]),
      [1, 1, 1, 1],
      1e-10,
    )
  const { expF, expG } = unwrap(paper.sinkhorn(logDomain, rule)(pair))
  assertEquation(expF, expG, beta)
  assertEquation(expG, expF, alpha)
  const { expH } = unwrap(paper.symmetricSinkhorn(logDomain, rule)(pair))
  assertEquation(expH, expH, alpha)
})

test('a rectangular cost gives the values and the barycenters of the oracle', () => {
  const { cost, first, second } = RECTANGULAR
  const [kernel, problem] = [kernelOf(cost, 2), { support: { cost }, epsilon: 2 }]
  const { value } = unwrap(oracleTransport({ ...problem, measures: [first, second], reference: 'uniform' }))
  close(
    unwrap(paper.otUniform(logDomain, rule)({ kernel, alpha: histogram(first), beta: histogram(second) })),
    value.toNumber(),
  )
  const measures = [first, [0.6, 0.4]]
  for (const method of ['ibp', 'product'] as const) {
    const { masses } = unwrap(
      paper[`${method}Barycenter`](logDomain, rule)({ kernel, inputs: measures.map(histogram) }),
    )
    close(numbers(masses), unwrap(oracleBarycenter({ ...problem, measures, method })).barycenter.map(Number), 1e-9)
  }
})

test('the barycenters of two Gaussians have the variances of Theorems 1 to 3', () => {
  const xs = Array.from({ length: 33 }, (_, i) => (i - 16) * 0.4)
  const gaussian = (mean) => {
    const density = xs.map((x) => Math.exp(-((x - mean) ** 2) / 2))
    return histogram(density.map((entry) => entry / sum(density)))
  }
  const epsilon = 0.8
  const problem = { kernel: kernelOf(squaredDistances(xs), epsilon), inputs: [gaussian(-0.4), gaussian(0.4)] }
  const variances = { ibpBarycenter: 1 + epsilon / 2, productBarycenter: 1 - epsilon / 2, debiasedBarycenter: 1 }
  for (const [name, variance] of Object.entries(variances)) {
    const { masses } = unwrap(paper[name](logDomain, { tolerance: 1e-6 })(problem))
    close(sum(numbers(masses).map((mass, i) => mass * xs[i] ** 2)), variance, 1e-4)
  }
})

test('an ε at which exp(−C/ε) underflows is no obstacle', () => {
  const kernel = kernelOf(squaredDistances([0, 1, 2]), 1e-4)
  const [alpha, beta] = [histogram([1, 0, 0]), histogram([0, 0, 1])]
  close(unwrap(paper.sinkhornDivergence(logDomain, rule)({ kernel, alpha, beta })), 4)
  close(numbers(unwrap(paper.debiasedBarycenter(logDomain, rule)({ kernel, inputs: [alpha, beta] })).masses), [0, 1, 0])
  close(numbers(logDomain.apply(kernel.K, logDomain.vector([0, 0, 0]))), [0, 0, 0])
})

test('a long run ends in NotConverged, and does not overflow the stack', () => {
  // The optimal plan is all but diagonal, and Sinkhorn's residual then falls only as 1 / iterations.
  const [kernel, half] = [
    kernelOf(
      [
        [0, 0],
        [1, 0],
      ],
      1e-3,
    ),
    histogram([0.5, 0.5]),
  ]
  const result = paper.otProduct(logDomain, rule)({ kernel, alpha: half, beta: half })
  const { reached } = refused(result, /after 100000 iterations the residual is .* raise maxIterations/, 'NotConverged')
  assert.ok(reached > 1e-6 && reached < 1e-4, String(reached))
})

test('bad masses and costs are refused', () => {
  refused(paper.histogram(logDomain)([0.5, 0.6]), /masses sums to 1.1/)
  refused(paper.histogram(logDomain)([1.5, -0.5]), /masses\[1\] is -0.5/)
  refused(paper.histogram(logDomain)([NaN]), /masses\[0\] must be a finite number/)
  refused(paper.gibbsKernel(logDomain, 0)(COST), /epsilon must be a positive/)
  refused(paper.gibbsKernel(logDomain, 1e-101)(COST), /over 1e100 times epsilon/)
  refused(paper.gibbsKernel(logDomain, 1)([[0, -1]]), /cost\[0\]\[1\] is -1/)
  refused(paper.gibbsKernel(logDomain, 1)([[0, 1], [1]]), /cost\[1\] has 1 entries/)
})

test('bad problems and stop rules are refused', () => {
  const solve = (name, problem, stop = rule) => paper[name](logDomain, stop)(problem)
  const short = histogram([1])
  refused(solve('sinkhorn', undefined), /the problem must be an object/)
  refused(solve('otProduct', { ...pair, kernel: COST }), /kernel must come from gibbsKernel/)
  refused(solve('otProduct', { ...pair, alpha: MEASURES[0] }), /alpha must come from histogram/)
  refused(solve('otUniform', { ...pair, beta: short }), /beta has 1 entries, but the cost has 4 columns/)
  refused(solve('otLebesgue', { ...pair, volumes: [[1, 1, 1, 1]] }), /volumes must be two arrays/)
  refused(solve('otLebesgue', { ...pair, volumes: [[1, 1, 1, 1], [1]] }), /volumes\[1\] has 1 entries for 4 cells/)
  refused(solve('otLebesgue', { ...pair, volumes: [[1, 0, 1, 1], [1]] }), /volumes\[0\]\[1\] must be a positive/)
  refused(solve('ibpBarycenter', { ...weighted, inputs: [] }), /inputs is empty/)
  refused(solve('ibpBarycenter', { ...weighted, inputs: [pair.alpha, short] }), /inputs\[1\] has 1 entries/)
  refused(solve('productBarycenter', { ...weighted, weights: [1, 1] }), /weights sums to 2/)
  refused(solve('productBarycenter', { ...weighted, weight: [1, 0] }), /has no field "weight"/)
  refused(solve('sinkhorn', pair, { tolerance: 0 }), /tolerance must be a positive/)
  refused(solve('sinkhorn', pair, { ...rule, maxIterations: 0.5 } as never), /maxIterations must be a whole number/)
  const kernel = kernelOf(
    COST.map((row, i) => row.map((entry) => entry + i)),
    1,
  )
  for (const name of ['symmetricSinkhorn', 'sinkhornDivergence']) refused(solve(name, { ...pair, kernel }), /symmetric/)
  refused(solve('debiasedBarycenter', { ...weighted, kernel }), /needs a symmetric cost/)
})

test.run()
