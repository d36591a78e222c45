// A fault in each term of the bounds from feasible plans.
import { inFile } from './mutant.js'

export const IN_SECOND_ORDER = [
  ...inFile('proof/flow.ts', [
    [
      "second order: the checker's flow takes more than an entry holds",
      '...steps.filter(({ adds }) => !adds).map(({ held }) => held)',
      '',
    ],
  ]),
  ...inFile('proof/feasible.ts', [
    [
      'second order: the checker takes any flow for a feasible plan',
      'if (lacks.flat().some((lack) => lack !== 0n)) return undefined',
      '',
    ],
  ]),
  ...inFile('proof/second-order.ts', [
    [
      "second order: the checker's quadratic term is a tenth",
      'exactly(quadratic < logarithmic ? quadratic :',
      'exactly(quadratic < logarithmic ? quadratic / 10 :',
    ],
    ['second order: the checker adds to an empty entry for nothing', 'exactly(logRatio)', 'exactly(0)'],
  ]),
  ...inFile('geometry/feasibility.ts', [
    [
      'second order: any flow is taken for a feasible plan',
      '.some((residual) => residual !== 0n)',
      '.some(() => false)',
    ],
  ]),
  ...inFile('engine/precise/double-double.ts', [
    ['second order: a product drops its low part', 'lost + (x[0] * y[1] + x[1] * y[0])', 'lost'],
    ['second order: log 2 has one float', '2.3190468138462996e-17', '0'],
  ]),
  ...inFile('engine/precise/infeasibility.ts', [
    ['second order: the quadratic term is a tenth', '** 2 / before', '** 2 / before / 10'],
    ['second order: adding to an empty entry is free', '+ prices[entry] + error', ''],
  ]),
  ...inFile('engine/precise/spanning-tree.ts', [
    ['second order: the tree passes no residual on', 'lacks[parent] -= t', ''],
    ['second order: what the tree leaves is free', '+ uncorrected * (highestPrice + 2)', ''],
  ]),
  ...inFile('engine/precise/objective.ts', [
    [
      "second order: a barycenter's plans are taken as feasible",
      'precise(infeasibility + 2 * scaled.roundOff',
      'precise(2 * scaled.roundOff',
    ],
    ['second order: the lower bound drops the norm of e', 'e?.logNorm ?? ZERO', 'ZERO'],
    ['second order: the objective drops its entropy', 'scale(negativeEntropy, entropy),', ''],
  ]),
  ...inFile('engine/transport/proved.ts', [
    ['second order: an unused cost widens the bound', 'forbids || hasUnusedCosts()', 'forbids'],
  ]),
  ...inFile('engine/exact/feasible-cost.ts', [
    ['second order: an exact plan is not corrected', 'masses[entry] = mass let', 'void [entry, mass]\nlet'],
  ]),
]
