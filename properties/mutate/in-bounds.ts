// A fault in each term of the solvers' own bounds.
import { inFile } from './mutant.js'

export const IN_BOUNDS = [
  ...inFile('engine/transport/plan-bounds.ts', [
    ['the infeasibility term drops KL(α | rows)', 'Math.max(0, rowGain - rounding) +', ''],
    ['the infeasibility term ignores the marginals', '+ oscillation * (residual - withinRoundOff)', ''],
    ['a residual within its round-off bound is free', 'roundOff: oscillation * withinRoundOff +', 'roundOff:'],
    [
      'the rounding of the rows is free',
      'residualRoundOff * (2 + oscillation / 2 + Math.min(oscillation / 2, Math.sqrt(meanSquareLogA) + LOG_CELLS))',
      'residualRoundOff * 2',
    ],
    [
      'rounding moves only the best potential',
      '+ Math.min(oscillation / 2, Math.sqrt(meanSquareLogA) + LOG_CELLS)',
      '',
    ],
    ['the rounding of KL(α | rows) is free', 'residualRoundOff * (2 +', 'residualRoundOff * ('],
    ['the dual is taken as exact', 'arithmetic.rounding(largest, geometry) +', ''],
    ['costs are taken as exact', 'const costError = plan.costError / geometry.epsilon +', 'const costError = 0 *'],
    ['two rows are taken as exact', 'plan.masses.size === 1', 'plan.masses.size <= 2'],
    ['the marginal bound drops its rounding', 'residual + residualRoundOff', 'residual'],
    [
      "the plans' bounds are weighed twice",
      'total((part) => part.infeasibility)',
      'total((part) => weights[parts.indexOf(part)] * part.infeasibility)',
    ],
  ]),
  ...inFile('executors/host-scalar.ts', [['rounding does not grow with the logarithms', '(24 + magnitude)', '24']]),
  ...inFile('geometry/range.ts', [
    ['a potential varies half as much on a grid', '* (farthest + nearest)', '* (farthest + nearest) / 4'],
    ['a potential varies half as much on a matrix', 'cost - least[j]', '(cost - least[j]) / 4'],
    ['distances never underflow', 'underflows ? 1e-290 ** (power / 2) : 0', '0'],
  ]),
  ...inFile('engine/transport/potentials.ts', [
    ['an error bound drops the infeasibility term', 'fit.infeasibility + fit.roundOff', 'fit.roundOff'],
    ['an error bound drops the round-off term', 'fit.infeasibility + fit.roundOff', 'fit.infeasibility'],
    ["an error bound drops the value's rounding", '+ 2 * fit.valueError', ''],
  ]),
  ...inFile('engine/transport/large-epsilon.ts', [
    ['extrapolation is free', '2 * firstNode(run) ** 3 * costRange(geometry)', '0'],
    ["extrapolation drops its nodes' errors", 'Math.abs(nodes[i].weight) * errorBound', '0'],
  ]),
  ...inFile('engine/divergences/sinkhorn-divergence.ts', [
    [
      "S_ε's bound drops its self-transport terms",
      'across.errorBound + (first.errorBound + second.errorBound) / 2',
      'across.errorBound',
    ],
    ["S_ε's bound drops the cross term", 'across.errorBound +', ''],
  ]),
  ...inFile('engine/divergences/transport.ts', [
    [
      'entropies are taken as exact',
      '+ epsilon * entropyError + Number.EPSILON * (Math.abs(value) +',
      '+ Number.EPSILON * (',
    ],
  ]),
  ...inFile('engine/barycenter/plan-rounding.ts', [
    ['rounding a plan is free', 'return Math.exp(Math.max(', 'return 0 * Math.exp(Math.max('],
    ['rounding a plan moves mass for nothing', '+ meanCost / geometry.epsilon', ''],
    ['rounding a plan drops its entropies', '+ r.entropy + c.entropy', ''],
    [
      'rounding a plan squares the weight',
      'integrate(weightsOf(plans),',
      'integrate(weightsOf(plans).map((w) => w * w),',
    ],
  ]),
  ...inFile('engine/objectives/debiased.ts', [
    ['the lower bound takes K d = P on trust', '(norm + logRatio)', '(fit.rowTerm - fit.dual + logScale) / 2'],
    ['the bound drops the ½ of ½ log⟨d, Kd⟩', '[logSquare / 2,', '[logSquare,'],
    ["the lower bound drops P's rounding", 'roundOff = fit.valueError +', 'roundOff ='],
    ["the lower bound drops K e's rounding", '+ ownError(run, setting, Math.abs(norm) + Math.abs(logRatio))', ''],
    ['a nearly definite matrix is taken as definite', '+ setting.definitenessError', ''],
  ]),
  ...inFile('engine/objectives/product.ts', [
    ['the product bound drops its rounding', 'read(run, ofP)), fit.valueError', 'read(run, ofP)), 0'],
    ['the product bound drops max P', '- valueOf(yield* read(run, ofP))', ''],
    ['the refitted product bound drops its rounding', 'valueError: 2 * fit.valueError', 'valueError: 0'],
    [
      'the refitted product bound ignores the weights',
      'integrate(weights, means)',
      'integrate(weights.map(() => 1 / means.length), means)',
    ],
  ]),
  ...inFile('engine/objectives/ibp.ts', [
    ["IBP's gap drops the marginals' round-off", 'roundOff + 2 * costError', '2 * costError'],
    ["IBP's gap drops the rounding of P", 'Math.min(2 * valueError, 2 * valueError ** 2) +', ''],
  ]),
  ...inFile('engine/barycenter/certificate.ts', [
    ['the gap drops the infeasibility term', 'dualityGap + fit.infeasibility + roundOff', 'dualityGap + roundOff'],
    ['the gap drops the round-off term', 'dualityGap + fit.infeasibility + roundOff', 'dualityGap + fit.infeasibility'],
    ['the gap drops the duality gap in d', 'dualityGap + fit.infeasibility + roundOff', 'fit.infeasibility + roundOff'],
    ["the gap drops the marginals' round-off", 'roundOff: fit.roundOff + rounding', 'roundOff: rounding'],
    ['the gap drops a difference within round-off', 'rounding + unresolved +', 'rounding +'],
    ["the upper bound's rounding is free", 'error + lower.roundOff]', 'lower.roundOff]'],
    ["a window's lower bound is believed", '+ (certificate.lower.value - lower.value)', ''],
  ]),
  ...inFile('engine/barycenter/barycenter.ts', [
    ['report a tenth of the gap', 'solved.gap * epsilon', '0.1 * solved.gap * epsilon'],
  ]),
  ...inFile('engine/barycenter/interpretations.ts', [
    [
      'a barycenter may use a forbidden move',
      '? obstacleIn(interpretation, mostInfeasible(interpretation, masses), residualMass)',
      '? undefined',
    ],
  ]),
  ...inFile('engine/run/run.ts', [
    [
      'stop early: 100 times the tolerance',
      'if (this.terms.defaultTolerance === undefined || reached <= this.tolerance) return this.tolerance',
      'if (reached <= 100 * this.tolerance) return Math.max(this.tolerance, reached)',
    ],
    ['a default tolerance is relaxed too far', '? roundOff + tolerance / 2', '? 100 * roundOff + tolerance / 2'],
  ]),
  ...inFile('engine/barycenter/problem.ts', [
    ['a default tolerance stays loose at a huge ε', 'Math.min(1, Number(', 'Math.max(1, 0 * Number('],
  ]),
  ...inFile('geometry/forbidden.ts', [
    ['ROUNDING_OF_MASS = 1e-3', 'ROUNDING_OF_MASS = 1e-15', 'ROUNDING_OF_MASS = 1e-3'],
    [
      'a forbidden move is priced at one step of a detour',
      '2 * Math.min(matrix.length, matrix[0].length) * stepPrice',
      'stepPrice',
    ],
    ["a forbidden move's price ignores entropy", 'range + ENTROPY_PRICE * epsilon', 'range'],
  ]),
  ...inFile('geometry/max-flow.ts', [
    ['the flow never takes mass back', 'this.carries[this.entryOf(node, other)] === 1', 'false'],
  ]),
  ...inFile('engine/exact/pricing.ts', [
    ['the exact bound prices no column', 'extremes(prices)[0]', 'extremes(prices)[1]'],
    ['the exact bound drops its row term', 'lower: rowTerm +', 'lower:'],
  ]),
  ...inFile('engine/exact/plan-cost.ts', [
    ['misplaced mass is free', '+ priceOf((k) => errors[k])', ''],
    ['an exact plan squares the weight', 'sources[k].weight * mass *', 'sources[k].weight ** 2 * mass *'],
  ]),
  ...inFile('engine/exact/column-generation.ts', [
    [
      'exact bounds are taken as exact',
      'costError + 16 * Number.EPSILON * (Math.abs(least) + unit * Math.abs(bound))',
      '0',
    ],
  ]),
  ...inFile('crosscheck/certify/brackets.ts', [
    ["certify drops the inputs' entropy", "stated.method === 'ibp' ? entropy(measure) : exactly(0)", 'exactly(0)'],
    [
      "certify drops the ½ of the inputs' self-transport terms",
      'times(weight, exactly(-0.5))',
      'times(weight, exactly(-1))',
    ],
    ['certify takes its best for the least', '[lowest, narrow(atBest)[1]]', '[narrow(atBest)[1], narrow(atBest)[1]]'],
    ['certify takes its lower bound for the least', '[lowest, narrow(atBest)[1]]', '[lowest, lowest]'],
    ['unchecked, the IBP bound forgets log n', 'log(exactly(sizeOf(columns)))', 'exactly(0)'],
    ['unchecked, values are taken as exact', 'widened(exactly(value), errorBound) const', 'exactly(value)\nconst'],
    ['unchecked, our own gap is 0', 'best.gap + 2 * best.roundOff', '0'],
  ]),
]
