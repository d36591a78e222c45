import { additiveCost, spikes, twoHalves } from './closed-forms.js'
import { digits, each, table, type Scene } from './scene.js'

export const CORE_MATRICES: readonly Scene[] = [
  twoHalves({ name: 'two-halves', support: { cost: table('0,3 3,0') }, epsilon: 1, catches: { ot: 'epsilon-halved' } }),
  additiveCost(
    { name: 'additive', measures: digits('163 721'), epsilon: 0.8, catches: { ot: 'cost-transposed' } },
    [0, 1, 3],
    [2, 0, 0.5],
  ),
  {
    name: 'distances-on-a-line',
    support: { cost: table('0,1,2,4 1,0,1,3 2,1,0,2 4,3,2,0') },
    measures: digits('7211 1135'),
    weights: [0.45, 0.55],
    epsilon: 0.9,
    catches: { ...each('cost-normalized', 'ot uniform divergence ibp product'), debiased: 'not-debiased' },
  },
  {
    name: 'asymmetric',
    support: { cost: table('0,0.4,2.5,3 1.8,0,0.3,2 3,2.2,0,0.6 0.5,3,1.7,0') },
    measures: digits('6211 1252'),
    epsilon: 0.7,
    catches: each('cost-transposed', 'ot uniform ibp product'),
  },
  {
    name: 'asymmetric-with-empty-bins',
    support: { cost: table('0.2,3,1 0.5,0,4 2.5,0.7,0.1') },
    measures: digits('730 046 505'),
    weights: [0.2, 0.7, 0.1],
    epsilon: 0.8,
    catches: each('cost-transposed', 'ot uniform ibp product'),
  },
  {
    name: 'wide',
    support: { cost: table('0,1,2,0.5 2,0.3,0,1.5') },
    measures: digits('73 1243'),
    epsilon: 0.6,
    catches: { ot: 'plain-entropy', uniform: 'reference-ignored' },
  },
  {
    name: 'tall',
    support: { cost: table('0,2 0.4,1 1.5,0.2 3,0') },
    measures: digits('5311 1117'),
    weights: [0.75, 0.25],
    epsilon: 0.5,
    catches: each('weights-ignored', 'ibp product'),
  },
  {
    name: 'negative-costs',
    support: { cost: table('-2,-1,1 -1,-2,-0.5 1,-0.5,-2') },
    measures: digits('811 127'),
    epsilon: 1,
    catches: each('cost-clamped', 'ot uniform divergence ibp debiased product'),
  },
  {
    name: 'nonzero-diagonal',
    support: { cost: table('2,2,5.5 2,0,1.5 5.5,1.5,1') },
    measures: digits('622 136'),
    epsilon: 1.5,
    catches: {
      ot: 'entropy-left-out',
      ...each('not-debiased', 'divergence debiased'),
      ibp: 'cost-halved',
      product: 'reference-ignored',
    },
  },
  {
    name: 'categories',
    support: { cost: table('0,1,1,1 1,0,1,1 1,1,0,1 1,1,1,0') },
    measures: digits('5401 0172 1009'),
    weights: [0.6, 0.4, 0],
    epsilon: 0.4,
    catches: { ...each('zero-log-zero', 'ot divergence'), ...each('weights-ignored', 'ibp debiased product') },
  },
  {
    name: 'small-epsilon',
    support: { cost: table('0,1,4,9 1,0,1,4 4,1,0,1 9,4,1,0') },
    measures: digits('9421 1238'),
    epsilon: 0.3,
    catches: each('stopped-early', 'ot divergence ibp debiased product'),
  },
  spikes(
    {
      name: 'spikes',
      support: { cost: table('0,0.5,3 2,0,0.2 0.4,2.5,0') },
      weights: [0.4, 0.6],
      epsilon: 0.5,
      catches: each('cost-transposed', 'ot ibp product'),
    },
    [0, 2],
  ),
]
