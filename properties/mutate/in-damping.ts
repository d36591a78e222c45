import { inFile, type Mutant } from './mutant.js'

export const IN_DAMPING: readonly Mutant[] = [
  ...inFile('engine/barycenter/algorithm-1.ts', [['damping is left out of the sweep', '1 / (1 + damping)', '1']]),
  ...inFile('engine/transport/assess.ts', [['damping is left out of the dual', 'taken / marginalExponent', 'taken']]),
  ...inFile('engine/objectives/product.ts', [
    ["damping is left out of the product's upper bound", 'times(P, beta, -setting.damping)', 'P'],
  ]),
  ...inFile('engine/barycenter/damping.ts', [
    ['damping doubles the exponent of the soft maximum', 'pow(unit, 1 / damping)', 'pow(unit, 2 / damping)'],
    ['damping is taken to cost no rounding', 'damping && damping *', 'damping && 0 *'],
    ["damping's distance drops Pinsker's 2", '(2 * excess) / damping', 'excess / damping'],
  ]),
  ...inFile('engine/objectives/product.ts', [
    ['damping on a window keeps the old row term', 'd: candidate.d, fit: ofNext', 'd: candidate.d, fit'],
  ]),
  ...inFile('engine/barycenter/window.ts', [
    ['damping keeps the product inside its window', ' || whole.damping > 0', ''],
  ]),
  ...inFile('proof/barycenter.ts', [
    [
      "damping is left out of the checker's objective",
      '[exactly(problem.damping),',
      '[exactly(+(problem.damping === 1)),',
    ],
    ["damping's distance drops Pinsker's 2, in the checker", 'times(exactly(2), excess)', 'excess'],
  ]),
  ...inFile('proof/interval.ts', [
    [
      "damping's soft maximum drops the temperature from its terms",
      'top)) / temperature',
      'top)) / Math.min(temperature, 1)',
    ],
  ]),
  ...inFile('crosscheck/certify/brackets.ts', [
    ["damping is left out of the solvers' brackets", '[0, damping]', '[0, 0]'],
  ]),
  ...inFile('oracle/barycenter.ts', [
    ['damping is doubled in the oracle', '? ONE : damping,', '? ONE : damping.times(2),'],
  ]),
  ...inFile('theory/variances.ts', [
    ['damping adds 2λε to a variance', '(problem.damping * t) / (2 * x)', '(problem.damping * t) / x'],
  ]),
  ...inFile('theory/covariance.ts', [
    ['damping adds 2λε to a covariance', '(damping * epsilon) / 2', 'damping * epsilon'],
  ]),
]
