import { shiftedCopies, spikes, twoHalves } from './closed-forms.js'
import { digits, each, shares, steps, table, type Scene } from './scene.js'
import { bump, dots } from './shapes.js'

export const STRICT: readonly Scene[] = [
  {
    name: 'many-digits',
    support: {
      axes: [
        [0, 0.37, 1.21],
        [0, 0.83],
      ],
    },
    measures: digits('713121 122539'),
    weights: [0.37, 0.63],
    epsilon: 0.21,
    catches: {
      ...each('single-precision', 'ot lebesgue divergence ibp'),
      ...each('stopped-early', 'debiased product'),
    },
  },
  {
    name: 'kernel-underflows',
    support: { axes: [[0, 0.1, 5, 5.1, 10, 10.1]] },
    measures: digits('530000 000027'),
    epsilon: 0.02,
    catches: each('underflow', 'ot uniform divergence'),
  },
  {
    name: 'costs-far-from-zero',
    support: { cost: table('900,901,904 901,900,901 904,901,900') },
    measures: digits('721 136'),
    weights: [0.3, 0.7],
    epsilon: 1,
    catches: each('underflow', 'ot divergence ibp debiased product'),
  },
  {
    name: 'kernel-overflows',
    support: { cost: table('-800,-798,-799.5 -797,-800,-799 -799,-796,-800') },
    measures: digits('514 271'),
    epsilon: 1,
    catches: each('underflow', 'ot ibp product'),
  },
  {
    name: 'tiny-masses',
    support: { points: table('0 1 2 6') },
    measures: [shares([1, 1e-6, 1e-12, 1e-18]), shares([1e-15, 1e-9, 1e-3, 1])],
    epsilon: 0.5,
    catches: each('additive-floor', 'ot divergence ibp'),
  },
  {
    name: 'far-from-the-origin',
    support: { points: table('100000000.25,0 100000001,0.5 100000001.75,0 100000000.5,1') },
    measures: digits('6211 1153'),
    epsilon: 0.5,
    catches: each('cost-by-expansion', 'ot divergence ibp debiased product'),
  },
  {
    name: 'microscopic',
    support: { axes: [[0, 1e-9, 2e-9, 4e-9]] },
    measures: digits('6310 0145'),
    epsilon: 2e-18,
    catches: each('coordinates-ignored', 'ot lebesgue divergence ibp debiased product'),
  },
  twoHalves({ name: 'huge-epsilon', support: { axes: [[0, 1]] }, epsilon: 1e4, catches: { ot: 'plain-entropy' } }),
  spikes(
    {
      name: 'spikes-at-tiny-epsilon',
      support: { axes: [steps(6, 5), steps(4, 5)] },
      epsilon: 1e-4,
      catches: each('underflow', 'ot divergence ibp product'),
    },
    [0, 23],
  ),
  spikes(
    {
      name: 'spikes-at-tiny-epsilon',
      support: { points: table('0,0 3,1 1.5,0.5 1.51,0.5 2,2') },
      weights: [0.49, 0.51],
      epsilon: 1e-3,
      catches: each('underflow', 'ot ibp product'),
    },
    [0, 1],
  ),
  shiftedCopies(
    {
      name: 'copies-far-apart',
      support: { axes: [steps(65)] },
      epsilon: 1,
      catches: each('underflow', 'divergence debiased'),
    },
    dots(table('0 1 2')),
    table('0 62'),
  ),
  shiftedCopies(
    {
      name: 'copies-in-the-corners',
      support: { axes: [steps(15, 14), steps(15, 14)] },
      epsilon: 0.0015,
      catches: each('underflow', 'divergence'),
    },
    bump(14, 2),
    [
      [1 / 14, 1 / 14],
      [13 / 14, 13 / 14],
    ],
  ),
]
