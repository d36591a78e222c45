// A fault in each inequality of the checker.
import { inFile } from './mutant.js'

export const IN_CHECKER = [
  ...inFile('proof/elementary.ts', [
    [
      'exp stops at the tenth power',
      'let series = TAYLOR[13] for (let power = 12;',
      'let series = TAYLOR[10]\nfor (let power = 9;',
    ],
    ['exp drops the low part of ln 2', '- k * LN2_LOW', ''],
    ['log stops at the fifteenth power', 'power = 21', 'power = 15'],
  ]),
  ...inFile('proof/interval.ts', [
    ['a sum rounds to nearest below', 'down(x[0] + y[0])', 'x[0] + y[0]'],
    ['a sum rounds to nearest above', 'up(x[1] + y[1])', 'x[1] + y[1]'],
    [
      'a product rounds to nearest',
      '[down(Math.min(...corners)), up(Math.max(...corners))]',
      '[Math.min(...corners), Math.max(...corners)]',
    ],
    ['a quotient takes the wrong ends', 'up(x[1] / y[0])', 'up(x[1] / y[1])'],
    ['a step up ignores underflow', '+ Number.MIN_VALUE', ''],
    [
      'exp is taken as exact',
      'up(near.exp(Math.max(high, -EXP_LIMIT)) * (1 + 2 * EXP_ERROR))',
      'near.exp(Math.max(high, -EXP_LIMIT))',
    ],
    ['log is taken as exact', 'times(exactly(near.log(x)), error)', 'exactly(near.log(x))'],
    ['a magnitude takes one end', 'Math.max(-low, high)', 'Math.abs(high)'],
  ]),
  ...inFile('proof/measure.ts', [
    ['masses are not divided by their total', 'over(exactly(mass), total)', 'exactly(mass)'],
    ['the uniform reference has mass n', 'minus(exactly(0), log(exactly(measure.masses.length)))', 'exactly(0)'],
  ]),
  ...inFile('proof/cost.ts', [
    ['a matrix over ε is taken as exact', 'MATRIX_ERROR = 3 * U', 'MATRIX_ERROR = 0'],
    ['distances are taken as exact', '(Math.max(greatest, 0) + ofCircles)', 'ofCircles'],
    ['a power is as exact as a square', 'power === 2 ? 0 : 32 + 18 * Math.abs(log(greatest * epsilon || 1))', '0'],
    ['squares never underflow', '? raised(1e-290) / epsilon : 0', '? 0 : 0'],
    ['the spread is halved', 'up(high - low)', '(high - low) / 2'],
  ]),
  ...inFile('proof/kernel.ts', [
    ["a product's rounding does not grow with it", '3.01 * Math.abs(result) +', ''],
    ["a product's sum is taken as exact", '+ 2 * costs.length + 64', ''],
    ['terms under e⁻²⁰ are dropped', 'NEGLIGIBLE = -60', 'NEGLIGIBLE = -20'],
    [
      'a maximum is taken as exact',
      '(side > 0 ? up : down)(greatestTerm(x, start, costs))',
      'greatestTerm(x, start, costs)',
    ],
    ['a huge finite cost is never paid', 'side < 0 || entry === Infinity', 'true'],
  ]),
  ...inFile('proof/transport.ts', [
    ['the dual drops ⟨α, log α⟩', 'minus(logs[i], alpha.logMasses[i])', 'logs[i]'],
    [
      'the row residuals are not weighted by the potential',
      'times(errors[i], magnitude(minus(potential(i), centre)))',
      'exactly(0)',
    ],
    [
      "the row residuals are not charged at the cost's oscillation",
      'times(marginalError, exactly(spread))',
      'exactly(0)',
    ],
    [
      "a value ignores its costs' error",
      'widened(minus(rowTerm, columnTerm), cost.error)',
      'minus(rowTerm, columnTerm)',
    ],
  ]),
  ...inFile('proof/barycenter.ts', [
    ["IBP's objective drops its entropy", 'known(entropy(candidate))', 'known(exactly(0))'],
    ['the self-transport term counts in full', 'terms.push([exactly(-0.5)', 'terms.push([exactly(-1)'],
    ["the lower bound ignores its costs' error", 'minus(rowTerm, exactly(cost.error))', 'rowTerm'],
    [
      "IBP's lower bound takes max P for ΣP",
      'softened(pooled, damping)',
      'damping === 1 ? softened(pooled, 0) - Math.log(pooled.length) : softened(pooled, damping)',
    ],
    [
      'the product takes the first P for the greatest',
      'softened(pooled, damping)',
      'damping ? softened(pooled, damping) : pooled[0][1]',
    ],
    ['K e is taken to cover P', 'plus(exactly(softened(ratios, damping)), norm)', 'norm'],
    [
      'the norm of e is dropped',
      'plus(exactly(softened(ratios, damping)), norm)',
      'exactly(softened(ratios, damping))',
    ],
    ["K e ignores its costs' error", 'exactly(2 * cost.error)', 'exactly(0)'],
    ['indefiniteness is free', 'exactly(indefiniteness)', 'exactly(0)'],
  ]),
  ...inFile('proof/definite.ts', [
    ['any matrix is definite', 'if (!(row[i] > 0))', 'if (!(row[i] > 0) && false)'],
    ['asymmetry is free', '(asymmetry + 3 *', '(3 *'],
    ['the ridge is free', '1.02 * (ridge +', '1.02 * ('],
  ]),
  ...inFile('proof/exact.ts', [
    ["a plan's rows go unchecked", 'plus(rowError, columnError)', 'columnError'],
    ["a plan's columns go unchecked", 'plus(rowError, columnError)', 'rowError'],
    ["a plan ignores its costs' error", 'exactly(excess)), cost.error)', 'exactly(excess)), 0)'],
    ['the least cost takes the first column', 'exactly(highest(pooled))', 'pooled[0]'],
  ]),
  ...inFile('proof/verify.ts', [
    ["S_ε takes α's own term twice, in the checker", 'between(1, 1, 2)', 'between(0, 0, 1)'],
    [
      'the answer is not compared with the enclosure',
      "exactly(numberOf(proof.answer, 'answer'))",
      '[lowerBound, upperBound]',
    ],
    ['volumes are taken as uniform', "problem.reference === 'lebesgue' ?", 'false ?'],
  ]),
]
