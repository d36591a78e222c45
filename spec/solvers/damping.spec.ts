import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { fourShapes, nestedEllipses, thinRing } from '../../examples/shapes.js'
import { answer } from '../../src/crosscheck/index.js'
import { barycenter, certify, coordinates, sharpBarycenter, transport, unwrap } from '../../src/index.js'
import { oracleBarycenter } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { debiasedBarycenter, gaussian, lebesgueBarycenter, productBarycenter } from '../../src/theory/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT, spike } from '../support/fixtures.js'

const INPUTS = [LEFT, RIGHT].map(onLine)
const REQUEST = { task: 'barycenter', support: { axes: [range(5)] }, measures: [LEFT, RIGHT], epsilon: 1 }

test('between spikes the damped product barycenter is a Gibbs measure, and its distance covers its error', () => {
  const spikes = [0, 8].map((cell) => onLine(spike(9, cell)))
  for (const executor of CPU_EXECUTORS) {
    for (const damping of [0.05, 1, 40]) {
      const result = unwrap(barycenter(spikes, { epsilon: 6, method: 'product', damping, tolerance: 1e-9, executor }))
      const gibbs = on(
        result.measure.support,
        range(9).map((x) => Math.exp(-((x - 4) ** 2) / (6 * damping))),
      )
      close(result.measure.masses, gibbs.masses, result.distance / 2)
      close(result.distance, Math.sqrt((2 * result.gap) / (6 * damping)), 1e-15)
    }
  }
})

test('damping 0 is the default, and has no distance', () => {
  const [plain, zero] = [{}, { damping: 0 }].map((more) =>
    unwrap(barycenter(INPUTS, { epsilon: 1, proof: true, ...more })),
  )
  assert.equal(zero, plain)
  assert.not('distance' in plain || 'damping' in plain.proof.problem || 'distance' in unwrap(verify(plain.proof)))
})

test('to the default tolerance it takes no more sweeps than the undamped solve', () => {
  for (const inputs of [nestedEllipses(), fourShapes(128), [thinRing(12), thinRing(52)]]) {
    for (const epsilon of [0.002, 0.0005]) {
      const [plain, damped] = [0, 0.03].map((damping) => unwrap(barycenter(inputs, { epsilon, damping })).iterations)
      assert.ok(damped <= plain, `${damped} sweeps for ${plain} at ${epsilon}`)
    }
  }
})

test('no amount of damping spreads mass through a wall', () => {
  const matrix = range(4).map((i) => range(4).map((j) => (i < 2 === j < 2 ? Math.abs(i - j) : Infinity)))
  const inputs = [onBins([1, 0, 0, 0]), onBins([0, 1, 0, 0])]
  for (const method of ['debiased', 'product']) {
    for (const damping of [0.03, 1000]) {
      const { masses } = unwrap(barycenter(inputs, { epsilon: 1, cost: { matrix }, method, damping })).measure
      close(masses.slice(0, 2), [0.5, 0.5], 1e-6)
      assert.equal([...masses.slice(2)], [0, 0])
    }
  }
})

test('at a small ε it adds λε to the variance of Gaussians, and λ = 1 makes the product barycenter IBP', () => {
  const inputs = [0.4, 0.7].map((variance) => unwrap(gaussian(0, variance)))
  const varianceBy = (theorem, options) => unwrap(theorem(inputs, options)).covariance[0][0]
  const added =
    varianceBy(debiasedBarycenter, { epsilon: 1e-5, damping: 0.1 }) - varianceBy(debiasedBarycenter, { epsilon: 1e-5 })
  close(added, 1e-6, 1e-11)
  close(varianceBy(productBarycenter, { epsilon: 1, weights: [0.4, 0.6], damping: 1 }), 1.0709844684, 1e-10)
  refused(lebesgueBarycenter(inputs, { epsilon: 1, damping: 1 }), /damping is for productBarycenter/)
})

test('a damping that is no number from 0 up, or has no use, is refused', () => {
  for (const damping of [-0.1, NaN, Infinity, 2e6, '0.03', null])
    for (const attempt of [barycenter, (inputs, options) => certify(inputs[0], inputs, options)])
      refused(attempt(INPUTS, { epsilon: 1, damping }), /^damping must be a number from 0 to 1000000/)
  refused(
    barycenter(INPUTS, { epsilon: 1, method: 'ibp', damping: 0.1 }),
    /damping cannot be combined with method 'ibp'/,
    'Unsupported',
  )
  refused(
    sharpBarycenter(INPUTS, { epsilon: 1, damping: 0.1 }),
    /damping cannot be combined with sharpBarycenter/,
    'Unsupported',
  )
  refused(
    coordinates(INPUTS[0], INPUTS, { epsilon: 1, damping: 0.1 }),
    /damping cannot be combined with coordinates/,
    'Unsupported',
  )
  refused(oracleBarycenter({ ...REQUEST, damping: -1 }), /must be 0 or more/)
  refused(oracleBarycenter({ ...REQUEST, method: 'ibp', damping: 1 }), /is for methods/)
})

test('requests take damping, and replies, certificates and verifications carry the distance', async () => {
  const request = { ...REQUEST, damping: 0.1 }
  const minimiser = unwrap(oracleBarycenter(request)).barycenter.map(Number)
  const reply = await answer({ ...request, tolerance: 1e-9, proof: true })
  const [candidate, { proof }] = [reply.barycenter, reply]
  const certified = await answer({ ...request, task: 'certify', candidate, tolerance: 1e-9 })
  for (const { distance } of [reply, certified, await answer({ ...request, task: 'verify', candidate, proof })]) {
    assert.ok(distance < 3e-4)
    close(candidate, minimiser, distance / 2)
  }
  // The proof is judged against the request's damping, not its own.
  assert.ok((await answer({ ...request, damping: 1, task: 'verify', candidate, proof })).gap > 0.01)
  assert.ok((await answer({ ...request, maxIterations: 1 })).error.last.distance > 0.01)
  assert.not('distance' in (await answer({ ...REQUEST, damping: null })))
  for (const method of ['ibp', 'sharp', 'exact'])
    assert.match((await answer({ ...request, method })).error.message, /damping cannot be combined with method/)
  assert.match((await answer({ ...request, task: 'ot' })).error.message, /damping cannot be combined with task 'ot'/)
})

test('the checker refuses a damping that it would have to ignore, or cannot read', () => {
  const proofs = [
    unwrap(barycenter(INPUTS, { epsilon: 1, method: 'ibp', proof: true })).proof,
    unwrap(transport(...INPUTS, { epsilon: 1, proof: true })).proof,
  ]
  const withDamping = (proof, damping) => verify({ ...proof, problem: { ...proof.problem, damping } })
  for (const proof of proofs) refused(withDamping(proof, 0.1), /damping is for debiased and product/)
  const { proof } = unwrap(barycenter(INPUTS, { epsilon: 1, damping: 0.1, proof: true }))
  for (const damping of [-1, '0.1', NaN]) refused(withDamping(proof, damping), /damping must be a number/)
})

test.run()
