import { test } from 'uvu'
import * as assert from 'uvu/assert'
import {
  cloud,
  grid,
  potentialsAt,
  regularGrid,
  selfTransport,
  sinkhornDivergence,
  transport,
  unwrap,
} from '../../src/index.js'
import { oracleTransport } from '../../src/oracle/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT, spike } from '../support/fixtures.js'

/** Two bins a unit apart: the plan is fixed by its marginals and by π₀₀π₁₁ = e^(2/ε) π₀₁π₁₀, a quadratic equation. */
function twoBins(p, q, epsilon) {
  const odds = Math.exp(2 / epsilon)
  const middle = 1 + (odds - 1) * (p + q)
  const stay = (2 * odds * p * q) / (middle + Math.sqrt(middle ** 2 - 4 * (odds - 1) * odds * p * q))
  const plan = [stay, p - stay, q - stay, 1 - p - q + stay]
  const against = (references) =>
    plan[1] + plan[2] + epsilon * plan.reduce((total, mass, i) => total + mass * Math.log(mass / references[i]), 0)
  const product = against([p * q, p * (1 - q), (1 - p) * q, (1 - p) * (1 - q)])
  return { plan, product, uniform: against([0.25, 0.25, 0.25, 0.25]), lebesgue: against([1, 1, 1, 1]) }
}

for (const executor of CPU_EXECUTORS) {
  const where = `, on ${executor.name}`

  test(`value, transport cost and plan on two bins, for each reference${where}`, () => {
    const expected = twoBins(0.2, 0.7, 0.8)
    for (const reference of ['product', 'uniform', 'lebesgue']) {
      const found = unwrap(transport(onLine([2, 8]), onLine([7, 3]), { epsilon: 0.8, reference, plan: true, executor }))
      close([found.value, found.transportCost], [expected[reference], expected.plan[1] + expected.plan[2]], 1e-9)
      close(
        found.plan.flatMap((row) => [...row]),
        expected.plan,
        1e-9,
      )
    }
  })

  test(`each self term of the divergence takes its own masses${where}`, () => {
    const value = (p, q) => twoBins(p, q, 2).product
    const found = unwrap(sinkhornDivergence(onLine([2, 8]), onLine([7, 3]), { epsilon: 2, executor }))
    close(found.value, value(0.2, 0.7) - (value(0.2, 0.2) + value(0.7, 0.7)) / 2, 1e-9)
    close(
      unwrap(selfTransport(onLine([2, 8]), { epsilon: 2, reference: 'uniform', executor })).value,
      twoBins(0.2, 0.2, 2).uniform,
      1e-9,
    )
  })

  test(`against a spike only one plan exists, at any ε${where}`, () => {
    for (const epsilon of [1e-6, 1, 1e30]) {
      const found = unwrap(transport(onLine(LEFT), onLine(spike(5, 4)), { epsilon, executor }))
      close([found.value, found.transportCost], [11.25, 11.25], 1e-8)
      assert.ok(found.potentials.every((potential) => potential.every(Number.isFinite)))
    }
  })

  test(`distant supports, where K underflows, give the matching of quantiles${where}`, () => {
    const found = unwrap(transport(onLine([1, 1, 0, 0, 0, 0]), onLine([0, 0, 0, 0, 1, 1]), { epsilon: 1e-3, executor }))
    close([found.value, found.transportCost], [16 + 1e-3 * Math.LN2, 16], 1e-7)
  })

  test(`a single point is at no distance from itself${where}`, () => {
    const point = on(unwrap(cloud([[3, 4]])), [1])
    close(unwrap(sinkhornDivergence(point, point, { epsilon: 1e9, executor })).value, 0)
  })

  test(`two different clouds, with a power below 2${where}`, () => {
    const [here, there] = [
      on(unwrap(cloud([[0, 0]])), [1]),
      on(
        unwrap(
          cloud([
            [3, 4],
            [0, 9],
          ]),
        ),
        [1, 1],
      ),
    ]
    const solution = unwrap(transport(here, there, { epsilon: 1, cost: { power: 0.5 }, executor }))
    close(solution.value, (Math.sqrt(5) + 3) / 2)
    // With α a single point, g is the cost to it, up to a constant.
    const [, g] = unwrap(potentialsAt(solution, unwrap(grid([[0], [0, 16]])), { executor }))
    close(g, [-solution.value / 2, 4 - solution.value / 2])
  })
}

test('a huge cost for a forbidden move does not spoil the rest', () => {
  const cost = {
    matrix: [
      [0, 1, 1e30],
      [1, 0, 1e30],
      [1e30, 1e30, 0],
    ],
  }
  const { value } = unwrap(transport(onBins([1, 4, 5]), onBins([3.5, 1.5, 5]), { epsilon: 0.8, cost }))
  close(value, twoBins(0.2, 0.7, 0.8).product / 2 + 0.8 * Math.LN2, 1e-8)
})

test('a huge cost that cannot be avoided is paid', () => {
  const cost = {
    matrix: [
      [0, 1e5],
      [1e5, 0],
    ],
  }
  close(unwrap(transport(onBins([3, 1]), onBins([1, 3]), { epsilon: 1, cost })).transportCost, 5e4, 1e-3)
})

test('the error bound of an unfinished symmetric solve holds, though its plan has overflowed', () => {
  const cost = {
    matrix: [
      [-1, 0],
      [0, -2],
    ],
  }
  const { right, left } = selfTransport(onBins([1, 1]), { epsilon: 1e-4, cost, maxIterations: 1 })
  const { value, errorBound } = right ?? left.last
  close(value, -1.5 + 1e-4 * Math.LN2, errorBound)
})

test('rows of almost no mass do not derail the long steps that a tiny surplus needs', () => {
  const shape = [0, 97, 4, 62, 6, 0]
  const nearly = [1e-47, 97 + 4e-8, 4, 62 - 4e-8, 6, 1e-48]
  const { value, errorBound } = unwrap(
    sinkhornDivergence(onLine(nearly), onLine(shape), { epsilon: 0.0185, tolerance: 1e-10, maxIterations: 3000 }),
  )
  // The surplus moves two bins, in two steps of cost 1.
  close(value, (2 * 4e-8) / 169, errorBound)
})

test('at a huge ε the error bound covers the rounding of entropies that all but vanish', () => {
  const request = {
    support: { axes: [range(3)] },
    measures: [
      [0.333, 0.333, 0.334],
      [0.334, 0.333, 0.333],
    ],
    epsilon: 1e10,
    reference: 'uniform',
  }
  const { value, errorBound } = unwrap(
    transport(...request.measures.map(onLine), { epsilon: 1e10, reference: 'uniform' }),
  )
  close(value, unwrap(oracleTransport(request)).value.toNumber(), errorBound)
})

test('masses that are off by rounding still converge', () => {
  const rounded = { ...onLine([2, 8]), masses: Float64Array.of(0.2, 0.8).map((mass) => mass * (1 + 9e-7)) }
  close(
    unwrap(transport(rounded, onLine([7, 3]), { epsilon: 0.8, reference: 'uniform' })).value,
    twoBins(0.2, 0.7, 0.8).uniform,
    1e-9,
  )
})

test('a warm start from the answer is done at once, and a bad one still gets there', () => {
  const [alpha, beta] = [onLine(LEFT), onLine(RIGHT)]
  const first = unwrap(transport(alpha, beta, { epsilon: 1e-3 }))
  assert.is(unwrap(transport(alpha, beta, { epsilon: 1e-3, warmStart: first })).iterations, 2)
  const bad = { potentials: [[1e30, -1e30, 0, 0, 0]] }
  close(unwrap(transport(alpha, beta, { epsilon: 1e-3, warmStart: bad })).value, first.value, 1e-7)
  refused(transport(alpha, beta, { epsilon: 1, warmStart: {} }), /earlier result of transport/)
  refused(transport(onLine([1]), beta, { epsilon: 1, warmStart: first }), /5 cells for alpha, but alpha has 1/)
})

test('the plan is built only on request, and only within the limit', () => {
  assert.not('plan' in unwrap(transport(onLine(LEFT), onLine(RIGHT), { epsilon: 1 })))
  const image = on(unwrap(regularGrid([128, 128])), range(128 * 128))
  refused(transport(image, image, { epsilon: 1, plan: true }), /16384×16384; the limit is/, 'TooLarge')
  refused(transport(image, image, { epsilon: 1, plan: 'yes' }), /plan must be true or false/)
})

test('what has no meaning is refused', () => {
  const point = on(unwrap(cloud([[0]])), [1])
  refused(transport(point, point, { epsilon: 1, reference: 'lebesgue' }), /only a grid has/)
  const onMatrix = unwrap(transport(point, point, { epsilon: 1, cost: { matrix: [[2]] } }))
  refused(potentialsAt(onMatrix, point.support), /says nothing of other positions/)
  refused(potentialsAt({}, point.support), /must be a result of transport/)
})

test('costs that are nearly equal, but far from 0, are not drowned in rounding', () => {
  const [here, there] = [[[1]], [[0], [1e-13]]].map((points) =>
    on(
      unwrap(cloud(points)),
      points.map(() => 1),
    ),
  )
  for (const epsilon of [1e-3, 1, 1e6]) close(unwrap(transport(here, there, { epsilon })).value, 1 - 1e-13, 1e-11)
})

test.run()
