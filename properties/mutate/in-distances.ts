import { inFile, type Mutant } from './mutant.js'

export const IN_DISTANCES: readonly Mutant[] = [
  ...inFile('engine/divergences/matrix/tally.ts', [
    [
      "a matrix takes the row's self term twice",
      '[this.selves[row], this.selves[column]]',
      '[this.selves[row], this.selves[row]]',
    ],
    [
      "a matrix's bounds drop the self terms",
      'this.errorBounds[i][j] = errorBound',
      'this.errorBounds[i][j] = across.errorBound',
    ],
    ['a matrix is not mirrored', 'if (isSymmetric) put(column, row)', ''],
    ['a matrix hides a pair that did not converge', 'if (!term.shortfall) return', 'return'],
    ["a matrix's proofs swap the self terms", '[across, first, second].map', '[across, second, first].map'],
  ]),
  ...inFile('engine/divergences/matrix/terms.ts', [
    [
      "a matrix gives Anderson's last iterate no error",
      'value: epsilon * fit.dual, errorBound,',
      'value: epsilon * fit.dual, errorBound: 0,',
    ],
    ["a matrix's value drops the column term", 'value: epsilon * fit.dual,', 'value: epsilon * fit.rowTerm,'],
    [
      "a matrix never goes on from Anderson's last iterate",
      '(marginals.reached <= run.tolerance || run.stopped !== undefined)',
      'true',
    ],
    ['a matrix takes every last iterate from the first pair', 'endings[states.indexOf(state)]', 'endings[0]'],
  ]),
]
