import { byFormula } from './closed-forms.js'
import { digits, each, steps, table, type Scene } from './scene.js'

const ALL = 'ot divergence debiased'

const withRho = (rho: number, scene: Scene): Scene => ({ ...scene, fields: { rho } })

/** Between two spikes the plan is one number, and its objective is least at a closed form. */
function spikes(rho: number): Scene {
  const [left, right, epsilon] = [2, 0.5, 0.25]
  const stiffness = 2 * rho + epsilon
  const mass = (left * right) ** ((rho + epsilon) / stiffness) * Math.exp(-1 / stiffness)
  const value = rho * (left + right) + epsilon * left * right - stiffness * mass
  return withRho(rho, {
    name: 'spikes',
    support: { axes: [[0, 1]] },
    measures: [
      [left, 0],
      [0, right],
    ],
    epsilon,
    catches: { ot: 'rho-halved' },
    answer: () =>
      byFormula('The plan has the mass (m_α m_β)^((ρ+ε)/(2ρ+ε)) exp(−C/(2ρ+ε)).', { value, transportCost: mass }),
  })
}

// Barycenters are judged cell by cell, so every kernel here is well conditioned.
export const UNBALANCED: readonly Scene[] = [
  // At mass 1, so that an adapter can be asked the same without ρ.
  withRho(0.2, {
    name: 'line',
    support: { axes: [steps(6, 5)] },
    measures: digits('642111 112357'),
    epsilon: 0.03,
    catches: each('rho-ignored', ALL),
  }),
  withRho(0.5, {
    name: 'counts',
    support: { axes: [steps(5, 4)] },
    measures: table('4,7,2,0,1 0,1,3,9,12'),
    weights: [0.3, 0.7],
    epsilon: 0.05,
    catches: { ot: 'counting-reference', divergence: 'mass-term-left-out', debiased: 'masses-normalized' },
  }),
  withRho(0.1, {
    name: 'outlier',
    support: { points: table('0,0 0.3,0.1 0.1,0.4 0.4,0.4 3,3') },
    measures: table('0.5,0.3,0.1,0.1,0.2 0.1,0.2,0.3,0.4,0'),
    epsilon: 0.05,
    catches: each('rho-halved', ALL),
  }),
  withRho(0.02, {
    name: 'rho-under-epsilon',
    support: { axes: [[0, 0.6, 1.5, 2]] },
    measures: table('0.03,0.01,0.02,0.005 0.2,0.1,0.5,0.4'),
    epsilon: 0.2,
    catches: { ot: 'rho-halved', divergence: 'mass-term-left-out', debiased: 'masses-normalized' },
  }),
  withRho(50, {
    name: 'large-rho',
    support: { axes: [steps(4, 3)] },
    measures: table('1,0.5,0.25,0.25 0.1,0.2,0.3,0.4 0,2,1,1'),
    weights: [0.5, 0.3, 0.2],
    epsilon: 0.08,
    catches: each('masses-normalized', ALL),
  }),
  withRho(0.4, {
    name: 'three-pictures',
    support: { axes: [steps(2), steps(3, 2)] },
    measures: table('3,1,0,1,0,0 0,0,1,0,1,0.5 1,0,0,2,2,0'),
    weights: [0.5, 0.2, 0.3],
    epsilon: 0.15,
    catches: { ot: 'axes-reversed', debiased: 'weights-ignored' },
  }),
  withRho(1, {
    name: 'symmetric',
    support: { cost: table('0,1,2,3 1,0,1,2 2,1,0,1 3,2,1,0') },
    measures: table('1.4,0.4,0.2,0 0,0.1,0.4,0.3'),
    epsilon: 0.8,
    catches: each('epsilon-doubled', ALL),
  }),
  withRho(0.7, {
    name: 'oblong',
    support: { cost: table('0,1,3,2 2,-0.5,1,0 1,2,0,1.5') },
    measures: table('0.7,0.2,0.6 0.1,0.3,0.2,0.1'),
    epsilon: 0.5,
    catches: { ot: 'counting-reference' },
  }),
  spikes(0.6),
]
