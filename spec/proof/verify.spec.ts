import { readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { nestedEllipses } from '../../examples/shapes.js'
import {
  barycenter,
  cloud,
  exactBarycenter,
  grid,
  selfTransport,
  sinkhornDivergence,
  transport,
  unwrap,
} from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { LEFT, on, onLine, range, RIGHT } from '../support/fixtures.js'

const COINS = -Math.log((1 + Math.exp(-1)) / 2)
/** As another library would write it, with no solver of ours. By symmetry a = 1 is exact. */
const coins = {
  format: 'debiased-sinkhorn-proof',
  version: 1,
  problem: {
    task: 'ot',
    support: { axes: [[0, 1]] },
    measures: [
      [0.5, 0.5],
      [0.5, 0.5],
    ],
    epsilon: 1,
  },
  answer: COINS,
  witness: { logA: [[0, 0]] },
}
const changed = (problem, rest = {}) => verify({ ...coins, problem: { ...coins.problem, ...problem }, ...rest })
const stored = (name) => JSON.parse(readFileSync(`spec/proof/version-1/${name}`, 'utf8'))

test('a proof written from the manual alone is checked, and a wrong answer shows in its gap', () => {
  const { gap, lowerBound, upperBound, assumptions } = unwrap(verify(coins))
  assert.ok(lowerBound < COINS && COINS < upperBound && gap < 1e-12)
  assert.equal(assumptions, [])
  close(unwrap(changed({}, { answer: COINS + 0.25 })).gap, 0.25)
  close(unwrap(changed({ reference: 'lebesgue' })).lowerBound, COINS - 2 * Math.LN2)
})

test("a barycenter's lower bound falls back on its plans' scalings", () => {
  const own = {
    answer: [0.5, 0.5],
    witness: {
      logA: [
        [0, 0],
        [0, 0],
      ],
      logD: [0, 0],
    },
  }
  for (const method of ['debiased', 'ibp', 'product'])
    assert.ok(unwrap(changed({ task: 'barycenter', method }, own)).gap < 1e-12)
  // S_ε from a fair coin to one of its sides.
  assert.ok(unwrap(changed({ task: 'barycenter' }, { ...own, answer: [1, 0] })).gap >= 0.5 - COINS / 2)
})

test('proof files of version 1 still prove what they claim', () => {
  const names = readdirSync('spec/proof/version-1')
  assert.is(names.length, 4)
  for (const name of names) assert.ok(unwrap(verify(stored(name))).gap <= stored(name).gap, name)
})

test("on nested ellipses the checker proves within 1.5 times the solver's gap, and a proof changes no result", () => {
  const inputs = nestedEllipses(4, 40)
  for (const method of ['debiased', 'ibp', 'product']) {
    const { proof, ...result } = unwrap(barycenter(inputs, { epsilon: 0.002, method, proof: true }))
    assert.ok(unwrap(verify(proof)).gap <= 1.5 * result.gap, method)
    assert.equal(result, unwrap(barycenter(inputs, { epsilon: 0.002, method })))
  }
})

test('inputs on supports of their own, other powers and a weight of 0 are part of the proof', async () => {
  const inputs = [
    on(
      unwrap(
        cloud([
          [0, 0],
          [1, 0.5],
        ]),
      ),
      [1, 2],
    ),
    on(unwrap(grid([[0, 2], [1]])), [1, 1]),
    on(unwrap(cloud([[9, 9]])), [1]),
  ]
  const options = { weights: [0.25, 0.75, 0], support: unwrap(grid([range(3), [0, 0.5, 1]])), proof: true }
  for (const cost of [{ power: 2 }, { power: 1 }]) {
    const results = [
      unwrap(barycenter(inputs, { ...options, cost, epsilon: 0.3 })),
      unwrap(await exactBarycenter(inputs, { ...options, cost })()),
      unwrap(transport(inputs[0], inputs[1], { cost, epsilon: 0.3, proof: true })),
      unwrap(selfTransport(inputs[1], { cost, epsilon: 0.3, reference: 'lebesgue', proof: true })),
      unwrap(sinkhornDivergence(inputs[0], inputs[1], { cost, epsilon: 0.3, proof: true })),
    ]
    for (const { proof, gap, errorBound } of results) {
      assert.equal(JSON.parse(JSON.stringify(proof)), proof)
      assert.ok(unwrap(verify(proof)).gap <= 1.5 * (gap ?? errorBound) + 1e-12)
    }
  }
  refused(barycenter([onLine(LEFT), onLine(RIGHT)], { epsilon: 1, proof: 'yes' }), /proof must be true or false/)
})

test('what is no proof is refused by name', () => {
  const matrix = {
    support: {
      cost: [
        [0, 1],
        [1, 0],
      ],
    },
  }
  refused(verify(null), /format is "debiased-sinkhorn-proof"/)
  refused(verify({ ...coins, version: 2 }), /version 1 only/, 'Unsupported')
  refused(verify({ ...coins, witness: undefined }), /needs a problem and a witness/)
  refused(changed({ sigma: 1 }), /does not know the problem's field "sigma"/, 'Unsupported')
  for (const problem of [{ task: 'constructor' }, { method: 'sharp' }, { method: 'ibp' }, { reference: 1 }])
    refused(changed(problem), /name nothing that the checker covers/, 'Unsupported')
  refused(changed({ epsilon: 0 }), /epsilon must be a number/)
  refused(changed({ method: 'exact' }), /exact has no epsilon/)
  refused(changed({ power: 3 }), /power must be a number from/)
  refused(
    changed({
      measures: [
        [1, 1],
        [1, 0],
      ],
    }),
    /the sum of measures\[0\]/,
  )
  refused(changed({ measures: [[1, 0], [1]] }), /measures\[1\] must be an array of 2/)
  refused(changed({ support: {} }), /either axes or points/)
  refused(
    changed({
      supports: [
        {
          points: [
            [0, 0],
            [1, 1],
          ],
        },
        null,
      ],
    }),
    /differ in dimension/,
  )
  refused(changed({ ...matrix, power: 1 }), /a cost matrix has no positions/)
  refused(changed({ ...matrix, reference: 'lebesgue' }), /needs increasing axes/)
  refused(
    changed({
      support: {
        cost: [
          [0, null],
          [1, 0],
        ],
      },
    }),
    /support.cost\[0\]\[1\] must be a number/,
  )
  refused(
    changed({ task: 'divergence', support: { cost: [[0], [1]] }, measures: [[0.5, 0.5], [1]] }),
    /needs a square cost/,
  )
  refused(changed({}, { answer: '1' }), /answer must be a number/)
  refused(changed({}, { witness: { logA: [[0, NaN]] } }), /witness.logA\[0\]\[1\] must be a number/)
  refused(changed({}, { witness: { logA: [[0, null]] } }), /no finite bound/)
  for (const problem of [
    { epsilon: 1e-200 },
    {
      support: {
        cost: [
          [0, -1],
          [1, 0],
        ],
      },
      epsilon: 1e-200,
    },
  ])
    refused(changed(problem), /raise epsilon/, 'Unsupported')
  refused(changed({ support: { axes: [[0, 1e200]] } }), /choose a larger unit/, 'Unsupported')
  refused(changed({ support: { axes: [range(70_000)] } }), /4294967296 terms a sweep/, 'TooLarge')
})

test('a field that could mean another problem is refused wherever it stands', () => {
  const line = { axes: [[0, 1]] }
  const unknown = [
    [changed({ support: { ...line, period: [24] } }), /support's field "period"/],
    [changed({ supports: [{ ...line, cost: [[0]] }, null] }), /supports\[0\]'s field "cost"/],
    [changed({}, { witness: { ...coins.witness, forbidenFrom: 1 } }), /the witness's field "forbidenFrom"/],
    [changed({}, { rho: 1 }), /the proof's field "rho"/],
    [changed({ reference: '' }), /name nothing/],
    [changed({ method: '' }), /name nothing/],
  ]
  for (const [outcome, message] of unknown) refused(outcome, message, 'Unsupported')
  refused(changed({ damping: false }), /damping must be a number/)
  refused(
    changed({
      support: {
        cost: [
          [0, 1],
          [1, 0],
        ],
      },
      power: 0,
    }),
    /a cost matrix has no positions/,
  )
  refused(changed({ support: [line] }), /support must be an object/)
  refused(changed({}, { witness: { ...coins.witness, logD: 'none' } }), /witness.logD must be an array/)
  refused(changed({}, { gap: '1' }), /gap must be a number/)
  assert.equal(changed({ rho: null, support: { ...line, points: null } }, { gap: null }), verify(coins))
})

/** 2⁻²⁸ of the mass has to take a move of this cost. */
const crossing = (cost, more, witness, answer = 0) => ({
  ...coins,
  problem: {
    task: 'ot',
    support: {
      cost: [
        [0, cost],
        [cost, 0],
      ],
    },
    measures: [
      [0.5 + 2 ** -28, 0.5 - 2 ** -28],
      [0.5, 0.5],
    ],
    ...more,
  },
  answer,
  witness: { ...witness, ...(cost !== 'Infinity' && { forbiddenFrom: cost }) },
})
const staying = {
  potentials: [[0, 0]],
  plans: [
    [
      [0, 0, 0.5],
      [1, 1, 0.5],
    ],
  ],
}

test('a move that the witness calls forbidden is paid for if no plan avoids it, and the cheap bound is only conditional', () => {
  for (const cost of [1e12, 1e300, 'Infinity']) {
    const paid = Number(cost) * 2 ** -28
    for (const proof of [
      crossing(cost, { method: 'exact' }, staying),
      crossing(cost, { epsilon: 1 }, coins.witness, Math.LN2),
    ]) {
      const { gap, upperBound, assumptions, conditional } = unwrap(verify(proof))
      assert.ok(upperBound >= paid && upperBound <= paid * (1 + 1e-12) + 1 && gap >= paid - 1)
      assert.equal(assumptions, [])
      assert.ok(conditional.gap < 1e-13)
      assert.match(conditional.assumptions[0], /no plan avoids the forbidden moves.*at most 7.9e-9 in L1/)
    }
  }
  const lopsided = crossing(
    'Infinity',
    {
      epsilon: 1,
      measures: [
        [0.6, 0.4],
        [0.5, 0.5],
      ],
    },
    coins.witness,
  )
  refused(verify(lopsided), /needs a forbidden move/)
})

test('a witness whose lower bound lies above its upper bound is refused', () => {
  const proof = crossing(1e12, { method: 'exact' }, { ...staying, potentials: [[1e11, 0]] })
  refused(verify(proof), /contradicts itself: its lower bound 372.5/)
})

test('masses that balance exactly need no condition, though no entry joins their groups', () => {
  const { gap, conditional } = unwrap(
    verify(crossing('Infinity', { epsilon: 1, measures: coins.problem.measures }, coins.witness, Math.LN2)),
  )
  assert.ok(gap < 1e-13 && conditional === undefined)
  assert.is(unwrap(verify(stored('walls.json'))).conditional, undefined)
})

test('a large input of a barycenter is accepted at any place in the list', () => {
  const cells = 70_000
  const inputs = [
    { place: { axes: [range(cells)] }, masses: range(cells).map((i) => +(i === 0)) },
    { place: null, masses: [1] },
  ]
  for (const list of [inputs, inputs.toReversed()]) {
    const problem = {
      task: 'barycenter',
      support: { axes: [[0]] },
      supports: list.map(({ place }) => place),
      measures: list.map(({ masses }) => masses),
    }
    const witness = { logA: list.map(({ masses }) => masses.map(() => 0)), logD: [0] }
    assert.ok(unwrap(changed(problem, { answer: [1], witness })).gap < 1e-4)
  }
})

test('any value in any place of a proof gives a bound or a refusal, and never an exception', () => {
  const proofs = readdirSync('spec/proof/version-1').map(stored)
  const planted = (value, path, junk) => {
    const keys = typeof value === 'object' && value !== null ? Object.keys(value) : []
    if (path.length === 0 || keys.length === 0) return junk
    const key = keys[path[0] % keys.length]
    return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
      [key]: planted(value[key], path.slice(1), junk),
    })
  }
  const paths = fc.array(fc.nat(20), { minLength: 1, maxLength: 6 })
  fc.assert(
    fc.property(
      fc.constantFrom(...proofs),
      paths,
      fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.double()),
      (proof, path, junk) => {
        const { left, right } = verify(planted(proof, path, junk))
        return left ? typeof left.message === 'string' : right.gap >= 0
      },
    ),
    { numRuns: 3000, seed: 1 },
  )
})

test('the checker imports nothing of the package, and calls no function whose accuracy the language leaves open', () => {
  for (const name of readdirSync('src/proof')) {
    const code = readFileSync(`src/proof/${name}`, 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
    for (const [, path] of code.matchAll(/from '(.*)'/g))
      assert.match(path, /^\.\/[\w-]+\.js$|^fp-ts\/lib\/Either\.js$/)
    for (const [, used] of code.matchAll(/Math\.(\w+)/g))
      assert.match(used, /^(abs|min|max|floor|round|sqrt|LN2|LOG2E|PI|SQRT2)$/)
    assert.not.match(code.replace(/\b2 \*\* \d+\b/g, ''), /\*\*/)
  }
})

test.run()
