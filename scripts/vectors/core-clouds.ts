import { shiftedCopies, spikes, twoHalves } from './closed-forms.js'
import { digits, each, table, type Scene } from './scene.js'
import { dots } from './shapes.js'

export const CORE_CLOUDS: readonly Scene[] = [
  twoHalves({
    name: 'two-halves',
    support: { points: table('1,-1 2,1') },
    epsilon: 4,
    catches: { ot: 'cost-not-squared' },
  }),
  {
    name: 'plane',
    support: { points: table('0,0 1,0.2 0.3,1.1 1.4,1.3 -0.5,0.6') },
    measures: digits('61213 14271'),
    epsilon: 0.7,
    catches: { ...each('cost-halved', 'ot uniform divergence ibp product'), debiased: 'not-debiased' },
  },
  {
    name: 'unsorted-line',
    support: { points: table('2 -1 0.5 3 0') },
    measures: digits('17114 51261'),
    epsilon: 1.2,
    catches: each('cost-normalized', 'ot uniform divergence ibp debiased product'),
  },
  {
    name: 'empty-bins',
    support: { points: table('0,0,0 1,0,0.5 0,1,1 1,1,0 0.5,0.5,0.5 -0.5,1,0') },
    measures: digits('502003 040600'),
    weights: [0.55, 0.45],
    epsilon: 0.5,
    catches: each('zero-log-zero', 'ot uniform divergence ibp debiased product'),
  },
  {
    name: 'repeated-points',
    support: { points: table('0,0 1,1 0,0 2,0 1,1') },
    measures: digits('41311 12161'),
    epsilon: 1,
    catches: {
      ot: 'plain-entropy',
      uniform: 'reference-ignored',
      ...each('not-debiased', 'divergence debiased'),
      ibp: 'epsilon-doubled',
    },
  },
  {
    name: 'unequal-weights',
    support: { points: table('0,0 2,0 1,1.5 1,0.5') },
    measures: digits('8111 1811 1181'),
    weights: [0.1, 0.25, 0.65],
    epsilon: 0.8,
    catches: each('weights-ignored', 'ibp debiased product'),
  },
  {
    name: 'zero-weight',
    support: { points: table('0,0 1,0 2,1 0,1.5') },
    measures: digits('0019 5410 2611'),
    weights: [0, 0.7, 0.3],
    epsilon: 0.9,
    catches: each('weights-ignored', 'ibp debiased product'),
  },
  {
    name: 'small-epsilon',
    support: { points: table('0,0 0.3,0.1 0.5,0.3 0.8,0.3 0.9,0.6') },
    measures: digits('95211 11368'),
    epsilon: 0.025,
    catches: each('stopped-early', 'ot uniform divergence ibp debiased product'),
  },
  {
    name: 'hundreds-of-units',
    support: { points: table('100,40 220,90 340,10 180,260') },
    measures: digits('6121 1153'),
    epsilon: 12000,
    catches: each('cost-normalized', 'ot divergence ibp debiased product'),
  },
  spikes(
    {
      name: 'spikes-in-five-dimensions',
      support: { points: table('0,0,0,0,0 1,1,0,1,1 0.5,0.5,0,0.5,0 1,0,1,0,1 0,1,0.5,1,1') },
      weights: [0.7, 0.3],
      epsilon: 0.6,
      catches: { ...each('cost-not-squared', 'ot divergence ibp'), product: 'reference-ignored' },
    },
    [0, 1],
  ),
  shiftedCopies(
    {
      name: 'shifted-copies',
      support: { points: table('0,0 0.7,0.2 1,1 1.7,1.2 2,2 2.7,2.2') },
      epsilon: 1,
      catches: each('not-debiased', 'divergence debiased'),
    },
    dots(table('0,0 0.7,0.2')),
    table('0,0 2,2'),
  ),
]
