import { byFormula } from './closed-forms.js'
import { gaussians } from './gaussians.js'
import { digits, each, shares, steps, table, type Scene } from './scene.js'

const BOTH = 'debiased product'

const damped = (damping: number, scene: Scene): Scene => ({ ...scene, fields: { damping } })

/** A plan from one cell has no choice, so the objective is linear in α but for its entropy. */
function spikesOnTheLine(damping: number): Scene {
  const [axis, epsilon, weights] = [steps(41, 40), 0.02, [0.25, 0.75]]
  const meanCost = (x: number) => weights[0] * x ** 2 + weights[1] * (1 - x) ** 2
  const barycenter = shares(axis.map((x) => Math.exp(-meanCost(x) / (damping * epsilon))))
  return damped(damping, {
    name: 'spikes',
    support: { axes: [axis] },
    measures: [0, 1].map((end) => axis.map((x) => +(x === end))),
    weights,
    epsilon,
    catches: { product: 'damping-ignored' },
    answer: () => byFormula('Between spikes, α is proportional to exp(−Σ w C / λε).', { barycenter }),
  })
}

export const DAMPED: readonly Scene[] = [
  damped(0.5, {
    name: 'line',
    support: { axes: [steps(6, 5)] },
    measures: digits('642111 112357'),
    epsilon: 0.1,
    catches: each('damping-ignored', BOTH),
  }),
  damped(0.03, {
    name: 'light-damping',
    support: { axes: [steps(8, 7)] },
    measures: digits('55510000 00001555'),
    epsilon: 0.08,
    catches: { debiased: 'damping-ignored', product: 'damping-without-epsilon' },
  }),
  damped(4, {
    name: 'heavy-damping',
    support: { axes: [[0, 0.3, 1, 1.2, 2]] },
    measures: digits('91000 03520'),
    epsilon: 0.3,
    catches: each('damping-without-epsilon', BOTH),
  }),
  damped(0.1, {
    name: 'three-pictures',
    support: { axes: [steps(3, 2), steps(4, 3)] },
    measures: digits('930120000001 000013500240 102000000069'),
    weights: [0.5, 0.2, 0.3],
    epsilon: 0.15,
    catches: each('weights-ignored', BOTH),
  }),
  damped(0.2, {
    name: 'volume',
    support: { axes: [steps(2), steps(2, 2), steps(2, 4)] },
    measures: digits('71002010 01030528'),
    epsilon: 0.2,
    catches: each('axes-reversed', BOTH),
  }),
  damped(0.1, {
    name: 'one-input',
    support: { axes: [steps(7, 6)] },
    measures: digits('0036300'),
    epsilon: 0.1,
    catches: each('damping-ignored', BOTH),
  }),
  damped(1, {
    name: 'scattered',
    support: { points: table('0,0 1,0.2 0.4,0.9 0.5,0.4 1.1,1 0.2,0.3') },
    measures: digits('610012 025301'),
    weights: [0.35, 0.65],
    epsilon: 0.25,
    catches: { debiased: 'epsilon-doubled', product: 'damping-without-epsilon' },
  }),
  damped(0.15, {
    name: 'symmetric',
    support: { cost: table('0,1,2,3 1,0,1,2 2,1,0,1 3,2,1,0') },
    measures: digits('7210 0145'),
    weights: [0.45, 0.55],
    epsilon: 0.8,
    catches: each('damping-ignored', BOTH),
  }),
  damped(0.3, {
    name: 'oblong',
    support: { cost: table('0,1,3,2 2,0.5,1,0 1,2,0,1.5') },
    measures: digits('721 136'),
    epsilon: 0.5,
    catches: { product: 'damping-without-epsilon' },
  }),
  spikesOnTheLine(0.25),
  gaussians(
    {
      name: 'gaussians',
      support: { axes: [steps(49, 4, -6)] },
      weights: [0.4, 0.6],
      epsilon: 1.5,
      fields: { damping: 0.2 },
      catches: each('damping-ignored', BOTH),
    },
    [
      [-0.6, 0.4],
      [0.5, 0.7],
    ],
  ),
]
