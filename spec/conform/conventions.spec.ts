import { test } from 'uvu'
import { answer, divergenceFrom, epsilonFrom, epsilonTo, valueFrom } from '../../src/crosscheck/index.js'
import { unwrap } from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { onBins, onLine } from '../support/fixtures.js'

const MASSES = [
  [0.2, 0, 0.8],
  [0.5, 0.4, 0.1],
]
const problem = { measures: MASSES.map(onLine), epsilon: 0.72 }
const SQUARED = [0, 1, 2].map((x) => [0, 1, 2].map((y) => (x - y) ** 2))

/** ⟨C, π⟩ + reg Σ π log(π / reference), at the plan that plain Sinkhorn finds. */
function regularised(alpha, beta, cost, reg, reference) {
  let plan = cost.map((row) => row.map((entry) => Math.exp(-entry / reg)))
  const total = (values) => values.reduce((x, y) => x + y)
  for (let sweep = 0; sweep < 5000; sweep++) {
    const rows = plan.map((row, i) => row.map((mass) => mass && (mass * alpha[i]) / total(row)))
    plan = rows.map((row) => row.map((mass, j) => mass && (mass * beta[j]) / total(rows.map((other) => other[j]))))
  }
  return total(
    plan.flatMap((row, i) =>
      row.map((mass, j) => mass && mass * (cost[i][j] + reg * Math.log(mass / reference(alpha[i], beta[j])))),
    ),
  )
}

const [NONE, PRODUCT] = [() => 1, (x, y) => x * y]

/** Each library's value, by the definition in its manual, from its own parameter. */
const DEFINITIONS = {
  POT: (alpha, beta, reg) => regularised(alpha, beta, SQUARED, reg, NONE),
  'ot.solve': (alpha, beta, reg) => regularised(alpha, beta, SQUARED, reg, PRODUCT),
  'geomloss.ot': (alpha, beta, reg) => regularised(alpha, beta, SQUARED, reg, PRODUCT),
  'OTT-JAX': (alpha, beta, epsilon) => regularised(alpha, beta, SQUARED, epsilon, PRODUCT),
  GeomLoss: (alpha, beta, blur) =>
    regularised(
      alpha,
      beta,
      SQUARED.map((row) => row.map((entry) => entry / 2)),
      blur ** 2,
      PRODUCT,
    ),
  'OptimalTransport.jl': (alpha, beta, epsilon) => regularised(alpha, beta, SQUARED, epsilon, NONE),
}

const ours = async (task) =>
  (await answer({ task, support: { cost: SQUARED }, measures: MASSES, epsilon: problem.epsilon })).value

for (const [library, valueOf] of Object.entries(DEFINITIONS)) {
  test(`${library}: its parameter and its values convert to ours`, async () => {
    const parameter = unwrap(epsilonTo(library, problem.epsilon))
    close(unwrap(epsilonFrom(library, parameter)), problem.epsilon)
    const between = (i, j) => valueOf(MASSES[i], MASSES[j], parameter)
    close(unwrap(valueFrom(library, between(0, 1), problem)), await ours('ot'), 1e-8)
    const divergence = divergenceFrom(library, between(0, 1) - (between(0, 0) + between(1, 1)) / 2)
    if (library === 'POT') refused(divergence, /debiases ⟨C, π⟩ alone/, 'Unsupported')
    else close(unwrap(divergence), await ours('divergence'), 1e-8)
  })
}

test('the newer interfaces convert by the numbers that they print', async () => {
  // From POT 0.9.6: ot.solve(SQUARED, *masses, reg=0.72, tol=1e-14, max_iter=10000).value
  const masses = [[0.2, 0.1, 0.7], MASSES[1]]
  const reply = await answer({ task: 'ot', support: { cost: SQUARED }, measures: masses, epsilon: 0.72 })
  close(
    unwrap(valueFrom('ot.solve', 1.4882631787168814, { measures: masses.map(onLine), epsilon: 0.72 })),
    reply.value,
    1e-8,
  )
  // The sample in geomloss.ot.solve_sample's manual. With a ½ in the cost it would print half as much.
  const [support, half] = [
    {
      points: [
        [0, 0],
        [0, 2],
        [2, 1],
        [2, 2],
      ],
    },
    [0.5, 0.5],
  ]
  const epsilon = unwrap(epsilonFrom('geomloss.ot', 0.001))
  const { value } = await answer({
    task: 'ot',
    support,
    measures: [
      [...half, 0, 0],
      [0, 0, ...half],
    ],
    epsilon,
  })
  close(unwrap(valueFrom('geomloss.ot', 4.501, { measures: [half, half].map(onBins), epsilon })), value, 5e-4)
})

test('bad arguments are named', () => {
  refused(epsilonTo('pot', 1), /library must be one of POT, /)
  refused(epsilonTo('POT', 0), /epsilon must be a positive/)
  refused(epsilonFrom('GeomLoss', -1), /parameter must be a positive/)
  refused(divergenceFrom('GeomLoss', NaN), /value must be a finite number/)
  refused(valueFrom('POT', 1, { ...problem, measures: [problem.measures[0]] }), /two measures, but has 1/)
  refused(valueFrom('POT', 1, { ...problem, measures: MASSES }), /measures\[0\] must come from measure/)
})

test.run()
