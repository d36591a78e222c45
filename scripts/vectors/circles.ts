import { digits, each, steps, table, type Scene } from './scene.js'

export const CIRCLES: readonly Scene[] = [
  {
    name: 'degrees',
    support: { axes: [steps(6, 1 / 60)], periods: [360] },
    measures: digits('100027 172100'),
    epsilon: 3000,
    catches: each('periods-ignored', 'ot divergence ibp debiased product'),
  },
  {
    name: 'wide-kernel',
    support: { axes: [[0, 0.1, 0.45, 0.7]], periods: [1] },
    measures: digits('6211 1135'),
    epsilon: 0.15,
    catches: each('arcs-not-wrapped', 'ot divergence ibp'),
  },
  {
    name: 'cylinder',
    support: { axes: [steps(2, 1 / 5), steps(4, 1 / 6)], periods: [null, 24] },
    measures: digits('71010002 01031205'),
    weights: [0.4, 0.6],
    epsilon: 30,
    catches: each('periods-ignored', 'ot divergence ibp debiased'),
  },
  {
    name: 'past-a-turn',
    support: { points: table('-0.1,2.05 0.95,0.1 3.2,-0.7 0.5,0.5 -1.6,0.9'), periods: [1, 2] },
    measures: digits('52101 01342'),
    epsilon: 0.1,
    catches: each('periods-ignored', 'ot divergence ibp'),
  },
]
