import { digits, each, steps, table, type Scene } from './scene.js'

const SOUND = { support: { axes: [steps(3)] }, measures: digits('532 118'), epsilon: 1 }
const [FIRST] = SOUND.measures

const refused = (name: string, problems: string, note: string, fields: Scene['fields']): Scene => ({
  ...SOUND,
  name,
  catches: each('unchecked-input', problems),
  answer: () => ({ source: { kind: 'definition', note } }),
  fields,
})

const MASS = 'A measure is non-negative and has mass 1, within 1e-6.'
const WEIGHTS = 'There is one weight for each input. They are non-negative and sum to 1, within 1e-6.'
const EPSILON = 'ε is a positive number.'

export const REFUSALS: readonly Scene[] = [
  refused('mass-of-two', 'ot divergence ibp debiased product', MASS, { measures: [FIRST, [0.4, 0.6, 1]] }),
  refused('mass-just-short', 'ot ibp', MASS, { measures: [FIRST, [0.333, 0.333, 0.333]] }),
  refused('no-mass', 'ot debiased', MASS, { measures: [FIRST, [0, 0, 0]] }),
  refused('negative-mass', 'ot divergence ibp', MASS, { measures: [FIRST, [0.7, -0.2, 0.5]] }),
  refused('null-mass', 'ot debiased', MASS, { measures: [FIRST, [0.5, null, 0.5]] }),
  refused('too-few-masses', 'ot ibp', 'A measure has one mass for each cell.', { measures: [FIRST, [0.5, 0.5]] }),
  refused('three-measures', 'ot divergence', 'The task takes two measures.', { measures: digits('532 118 244') }),
  refused('no-measures', 'debiased', 'A barycenter has at least one input.', { measures: [] }),
  refused('zero-epsilon', 'ot debiased', EPSILON, { epsilon: 0 }),
  refused('negative-epsilon', 'divergence ibp', EPSILON, { epsilon: -0.5 }),
  refused('no-epsilon', 'ot product', EPSILON, { epsilon: undefined }),
  refused('weights-not-summing-to-one', 'ibp debiased', WEIGHTS, { weights: [2, 5] }),
  refused('negative-weight', 'ibp product', WEIGHTS, { weights: [1.25, -0.25] }),
  refused('too-few-weights', 'debiased', WEIGHTS, { weights: [1] }),
  refused('misspelt-field', 'ibp', 'An unknown field is an error.', { weigths: [0.9, 0.1] }),
  refused('axis-out-of-order', 'ot', 'An axis increases.', { support: { axes: [[0, 2, 1]] } }),
  refused('ragged-points', 'divergence', 'All points have one dimension.', { support: { points: table('0,0 1,1 2') } }),
  refused('ragged-cost', 'ot', 'All rows of a cost are equally long.', { support: { cost: table('0,1,2 1,0 2,1,0') } }),
  refused('no-cell-volumes', 'lebesgue', 'Only a grid has cell volumes.', { support: { points: table('0 1 2') } }),
  refused('asymmetric-cost', 'divergence debiased', 'Debiasing needs a symmetric cost.', {
    support: { cost: table('0,2,3 1,0,2 5,1,0') },
  }),
  refused('indefinite-kernel', 'divergence debiased', 'Debiasing needs a positive semi-definite kernel.', {
    support: { cost: table('0,0.1,9 0.1,0,0.1 9,0.1,0') },
  }),
  // So that refusing everything is no way to pass.
  {
    ...SOUND,
    name: 'sound-mass-with-rounding',
    measures: [FIRST, [0.1, 0.2, 0.700000000001]],
    catches: each('overstrict-input', 'ot ibp'),
  },
]
