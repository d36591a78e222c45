import { test } from 'uvu'
import { coordinatesOfEach } from '../../src/batch/index.js'
import * as ot from '../../src/index.js'
import { refused } from '../support/assertions.js'

const coin = ot.unwrap(ot.measure(ot.unwrap(ot.grid([[0, 1]])), [0.5, 0.5]))
const [pair, list, targetAndList] = [[coin, coin], [[coin, coin]], [coin, [coin, coin]]]

/** Each solver, its arguments before the options, and the options of other solvers that it does not take. */
const CASES = [
  [ot.sharpBarycenter, list, ['rho', 'damping', 'proof']],
  [ot.exactBarycenter, list, ['rho', 'damping', 'epsilon']],
  [ot.freeSupportBarycenter, list, ['rho', 'damping', 'proof', 'cost']],
  [ot.weightGradient, list, ['rho', 'damping', 'proof']],
  [ot.divergenceMatrix, list, ['damping', 'reference']],
  [ot.coordinates, targetAndList, ['rho', 'damping', 'proof']],
  [coordinatesOfEach, [pair, pair], ['rho', 'damping', 'proof']],
  [ot.certify, targetAndList, ['rho', 'proof']],
  [ot.sinkhornDivergence, pair, ['damping', 'reference', 'plan']],
  [ot.sharpTransport, pair, ['rho', 'proof']],
  [ot.exactTransport, pair, ['rho', 'reference', 'epsilon']],
  [ot.barycentricMap, pair, ['rho']],
  [ot.positionGradients, pair, ['rho']],
]

const settled = (outcome) => (typeof outcome === 'function' ? outcome() : outcome)

test("another solver's option is Unsupported, and a misspelt one is InvalidInput", async () => {
  for (const [solver, given, options] of CASES) {
    for (const option of options) {
      const message = new RegExp(`^${option} cannot be combined with ${solver.name}\\. .*emove ${option}\\.$`)
      refused(await settled(solver(...given, { [option]: 1 })), message, 'Unsupported')
    }
    refused(await settled(solver(...given, { roh: 1 })), /has no field "roh"/)
  }
})

test.run()
