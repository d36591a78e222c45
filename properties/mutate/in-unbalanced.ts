import { inFile, type Mutant } from './mutant.js'

export const IN_UNBALANCED: readonly Mutant[] = [
  ...inFile('engine/transport/plan.ts', [
    ['unbalanced: the exponent ε/(ρ + ε) is ε/ρ', '(rho + geometry.epsilon)', 'Math.max(rho, 2 * geometry.epsilon)'],
    ['unbalanced: the plans are pooled geometrically', 'weightsOf(plans), thetaOf(plans))', 'weightsOf(plans), 0)'],
  ]),
  ...inFile('engine/transport/soft-fit.ts', [
    [
      'unbalanced: the row residual costs KL, not (1 + r) KL',
      '(1 + r) * Math.max(0, linear.rowGain',
      'Math.max(0, linear.rowGain',
    ],
    ["unbalanced: the bound drops each plan's own objective", 'objectiveOf(part) + hidden(part)', 'hidden(part)'],
    ['unbalanced: the trapezoid rule is always taken', '!(Math.abs(middle - direct) <= error)', 'false'],
    ['unbalanced: the trapezoid rule is never taken', '!(Math.abs(middle - direct) <= error)', 'true'],
  ]),
  ...inFile('engine/barycenter/unequal-masses.ts', [
    ['unbalanced: weights go with the root of the mass', '((rho + epsilon) / (2 * rho + epsilon))', '0.5'],
  ]),
  ...inFile('engine/barycenter/total-mass.ts', [
    ['unbalanced: the barycenter loses no mass', 'meanObjective - 2 * objective', '0'],
    ['unbalanced: the gap is for a mass of 1', 'Math.exp(2 * logScale - (2 * lower.value) / stiffness)', '1'],
  ]),
  ...inFile('engine/divergences/at-masses.ts', [
    ['unbalanced: the reference is taken at mass 1', '(epsilon * Math.log(g) - value)', '-value'],
    ['unbalanced: the bound forgets the mass', '(1 + 1e-12) * ofPlan', 'errorBound'],
    ['unbalanced: the gradient is the potential', '-(rho + epsilon) * Math.expm1(-(f + offset) / rho)', 'f + offset'],
  ]),
  ...inFile('proof/unbalanced.ts', [
    ['unbalanced: the checker prices the row residual at KL', 'plus(ONE, r), divergence', 'ONE, divergence'],
    ['unbalanced: the checker takes any total mass', 'plus(ofMass, ofShape)', 'ofShape'],
    ['unbalanced: the checker takes the wrong power mean', 'pushed[j]), plus(ONE, r), )', 'pushed[j]), plus(TWO, r))'],
  ]),
  ...inFile('proof/soft.ts', [
    ['unbalanced: the series for log(1 + x) has one sign', 'minus(RECIPROCALS[k],', 'plus(RECIPROCALS[k],'],
  ]),
]
