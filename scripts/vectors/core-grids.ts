import { shiftedCopies, spikes, twoHalves } from './closed-forms.js'
import { gaussians } from './gaussians.js'
import { digits, each, steps, table, type Scene } from './scene.js'
import { bump, dots, ring } from './shapes.js'

export const CORE_GRIDS: readonly Scene[] = [
  twoHalves({ name: 'two-halves', support: { axes: [[0, 1.5]] }, epsilon: 2, catches: { ot: 'entropy-left-out' } }),
  {
    name: 'line',
    support: { axes: [steps(4)] },
    measures: digits('5311 1126'),
    epsilon: 1.5,
    catches: {
      ot: 'epsilon-doubled',
      ...each('reference-ignored', 'uniform lebesgue product'),
      divergence: 'entropy-left-out',
      ibp: 'epsilon-doubled',
      debiased: 'not-debiased',
    },
  },
  {
    name: 'unequal-weights',
    support: { axes: [steps(5, 2)] },
    measures: digits('73211 11228'),
    weights: [0.8, 0.2],
    epsilon: 0.4,
    catches: each('weights-ignored', 'ibp debiased product'),
  },
  {
    name: 'zero-weight',
    support: { axes: [steps(4)] },
    measures: digits('6211 1119 1441'),
    weights: [0.4, 0, 0.6],
    epsilon: 1,
    catches: each('weights-ignored', 'ibp debiased product'),
  },
  {
    name: 'empty-bins',
    support: { axes: [steps(6, 2)] },
    measures: digits('403100 001036'),
    weights: [0.35, 0.65],
    epsilon: 0.5,
    catches: each('zero-log-zero', 'ot uniform lebesgue divergence ibp debiased product'),
  },
  {
    name: 'small-epsilon',
    support: { axes: [steps(6, 5)] },
    measures: digits('853211 112479'),
    epsilon: 0.015,
    catches: each('stopped-early', 'ot uniform lebesgue divergence ibp debiased product'),
  },
  {
    name: 'far-apart',
    support: { axes: [steps(7)] },
    measures: digits('3200000 0000014'),
    epsilon: 0.25,
    catches: each('additive-floor', 'ot divergence ibp debiased product'),
  },
  {
    name: 'large-epsilon',
    support: { axes: [steps(3)] },
    measures: digits('712 145'),
    epsilon: 30,
    catches: { ot: 'plain-entropy', uniform: 'plain-entropy', divergence: 'not-debiased', ibp: 'epsilon-halved' },
  },
  {
    name: 'uneven-axis',
    support: { axes: [[-1, -0.7, 0, 0.2, 1.5]] },
    measures: digits('42211 11345'),
    weights: [0.6, 0.4],
    epsilon: 0.6,
    catches: each('coordinates-ignored', 'ot lebesgue divergence ibp debiased product'),
  },
  {
    name: 'oblong',
    support: { axes: [steps(2, 2), steps(4, 2)] },
    measures: digits('62104100 01150127'),
    weights: [0.3, 0.7],
    epsilon: 0.3,
    catches: each('axes-reversed', 'ot uniform lebesgue divergence ibp debiased product'),
  },
  {
    name: 'oblong-cells',
    support: {
      axes: [
        [0, 0.4, 1.4],
        [0, 2],
      ],
    },
    measures: digits('512111 111326'),
    epsilon: 1,
    catches: each('coordinates-ignored', 'ot lebesgue divergence ibp debiased product'),
  },
  {
    name: 'three-axes',
    support: {
      axes: [
        [0, 1.2],
        [0, 0.5],
        [0, 0.3],
      ],
    },
    measures: digits('70310100 01021058 11611131'),
    weights: [0.5, 0.3, 0.2],
    epsilon: 0.35,
    catches: each('axes-reversed', 'ot uniform lebesgue divergence ibp debiased product'),
  },
  {
    name: 'oblong-volume',
    support: { axes: [steps(2, 2), steps(3, 2), steps(4, 2)] },
    measures: digits('940131000100520010000000 000000100025001001240369'),
    epsilon: 0.4,
    catches: each('axes-reversed', 'ot lebesgue divergence'),
  },
  {
    name: 'axis-of-one-cell',
    support: { axes: [[3], [0, 1, 3]] },
    measures: digits('631 127'),
    epsilon: 2,
    catches: each('cost-not-squared', 'ot divergence ibp debiased'),
  },
  {
    name: 'equal-measures',
    support: { axes: [steps(4)] },
    measures: digits('1621 1621'),
    epsilon: 2,
    catches: {
      ot: 'entropy-left-out',
      ...each('not-debiased', 'divergence debiased'),
      ibp: 'epsilon-halved',
      product: 'reference-ignored',
    },
  },
  {
    name: 'one-input',
    support: { axes: [steps(4)] },
    measures: digits('7021'),
    epsilon: 1,
    catches: { ibp: 'epsilon-doubled', debiased: 'not-debiased', product: 'reference-ignored' },
  },
  {
    name: 'default-method',
    support: { axes: [steps(4)] },
    measures: digits('4410 0163'),
    epsilon: 2,
    catches: { debiased: 'not-debiased' },
    fields: { method: undefined },
  },
  spikes(
    {
      name: 'spikes-in-a-volume',
      support: { axes: [steps(3, 2), steps(4, 2), steps(2, 2)] },
      weights: [0.2, 0.5, 0.3],
      epsilon: 0.2,
      catches: each('axes-reversed', 'ot divergence ibp product'),
    },
    [1, 22, 12],
  ),
  shiftedCopies(
    {
      name: 'shifted-copies',
      support: { axes: [steps(9)] },
      weights: [0.25, 0.75],
      epsilon: 1.5,
      catches: each('not-debiased', 'divergence debiased'),
    },
    dots(table('0 1 3')),
    table('0 4'),
  ),
  shiftedCopies(
    {
      name: 'shifted-rings',
      support: { axes: [steps(6), steps(8)] },
      epsilon: 1,
      catches: each('not-debiased', 'divergence debiased'),
    },
    ring(1, 1, 1.5),
    table('1,1 3,5'),
  ),
  shiftedCopies(
    {
      name: 'unit-square',
      support: { axes: [steps(11, 10), steps(11, 10)] },
      epsilon: 0.005,
      catches: { debiased: 'additive-floor' },
    },
    bump(10, 2),
    table('0.1,0.1 0.9,0.9'),
  ),
  spikes(
    {
      name: 'spikes-on-the-unit-square',
      support: { axes: [steps(5, 4), steps(5, 4)] },
      weights: [0.6, 0.4],
      epsilon: 0.08,
      catches: { ibp: 'weights-ignored' },
    },
    [1, 24],
  ),
  gaussians(
    {
      name: 'gaussians',
      support: { axes: [steps(49, 4, -6)] },
      weights: [0.3, 0.7],
      epsilon: 0.5,
      catches: {
        ...each('epsilon-halved', 'ot lebesgue ibp'),
        divergence: 'entropy-left-out',
        debiased: 'not-debiased',
        product: 'reference-ignored',
      },
    },
    [
      [-1, 0.3],
      [0.5, 0.6],
    ],
  ),
  gaussians(
    {
      name: 'gaussians-that-collapse',
      support: { axes: [steps(41, 4, -5)] },
      epsilon: 2,
      catches: { product: 'reference-ignored', debiased: 'not-debiased' },
    },
    [
      [-0.5, 0.25],
      [1, 0.25],
    ],
  ),
]
