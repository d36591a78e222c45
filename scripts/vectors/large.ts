import { additiveCost, shiftedCopies, spikes } from './closed-forms.js'
import { gaussians } from './gaussians.js'
import { each, shares, steps, table, type Scene } from './scene.js'
import { bump, dots, ring } from './shapes.js'

/** Scattered without chance, by multiples modulo a prime. */
const scattered = (count: number) => steps(count).map((i) => [37, 59, 71].map((factor) => ((i * factor) % 101) / 100))

const SWARM = scattered(100)
const SWARM_SHIFTS = table('0,0,0 1.005,0.505,0 0.5025,0.2525,0')

export const LARGE: readonly Scene[] = [
  gaussians(
    {
      name: 'gaussians',
      support: { axes: [steps(301, 25, -6)] },
      weights: [0.25, 0.45, 0.3],
      epsilon: 0.1,
      catches: {
        ...each('epsilon-doubled', 'ot lebesgue ibp product'),
        ...each('not-debiased', 'divergence debiased'),
      },
    },
    [
      [-2, 0.16],
      [1.5, 0.36],
      [0.5, 0.25],
    ],
  ),
  gaussians(
    {
      name: 'correlated-gaussians',
      support: { axes: [steps(37, 4, -4.5), steps(33, 4, -4)] },
      weights: [0.4, 0.6],
      epsilon: 0.5,
      catches: { ot: 'epsilon-halved', ...each('not-debiased', 'divergence debiased') },
    },
    [
      [[-0.5, 0.25], table('0.4,0.12 0.12,0.25')],
      [[0.5, 0], table('0.3,-0.1 -0.1,0.35')],
    ],
  ),
  shiftedCopies(
    {
      name: 'rings-on-the-unit-square',
      support: { axes: [steps(41, 40), steps(41, 40)] },
      epsilon: 0.002,
      catches: each('not-debiased', 'divergence debiased'),
    },
    ring(40, 4, 6),
    table('0.2,0.2 0.8,0.5 0.35,0.8'),
  ),
  shiftedCopies(
    {
      name: 'bumps-in-a-volume',
      support: { axes: [steps(10), steps(12), steps(16)] },
      weights: [0.25, 0.75],
      epsilon: 2,
      catches: each('not-debiased', 'divergence debiased'),
    },
    bump(1, 3),
    table('2,7,3 6,3,11'),
  ),
  spikes(
    {
      name: 'spikes-on-an-oblong-image',
      support: { axes: [steps(40, 63), steps(64, 63)] },
      weights: [0.5, 0.2, 0.3],
      epsilon: 0.01,
      catches: each('weights-ignored', 'ibp product'),
    },
    [200, 2400, 1340],
  ),
  shiftedCopies(
    {
      name: 'swarm',
      support: {
        points: SWARM_SHIFTS.flatMap((shift) => SWARM.map((point) => point.map((x, a) => +(x + shift[a]).toFixed(4)))),
      },
      epsilon: 0.05,
      catches: each('not-debiased', 'divergence debiased'),
    },
    dots(SWARM),
    SWARM_SHIFTS.slice(0, 2),
  ),
  additiveCost(
    {
      name: 'additive',
      measures: [120, 90].map((count) => shares(steps(count).map((i) => (i * 7) % 11))),
      epsilon: 0.5,
      catches: { ot: 'plain-entropy' },
    },
    steps(120).map((i) => i % 7),
    steps(90).map((j) => j % 5),
  ),
]
