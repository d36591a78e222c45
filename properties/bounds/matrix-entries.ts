import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { hardLists } from '../generators/lists.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { entriesOf } from '../harness/entries.js'

export default claim({
  says: 'the checker bears out each entry of a matrix and its bound, and a `Right` meets its tolerance',
  runs: 120,
  needsFloat64: true,
  shares: {
    'short with no budget': [0, 0.01],
    'two lists': [0.15, 1],
    'cost/ε over 1e4': [0.05, 1],
    'moves at Infinity': [0.02, 1],
  },
  input: hardLists({ inputs: 4, ratios: fc.oneof(decades(0, 3.7), decades(-8, 9)) }),
  async check(list, judge, lab) {
    const { epsilon, size, control, traits } = list
    const hasForbiddenMoves = traits.some((trait) => /moves/.test(trait))
    const { matrix, entries, shortfall } = await entriesOf(list, lab, { proof: true })
    const unproved = (await entriesOf(list, lab)).entries
    judge.count(...traits)
    if (shortfall && !control.maxIterations) judge.count('short with no budget')
    if (!shortfall) judge.atMost('the marginal error', matrix.marginalError, matrix.tolerance)
    if (!shortfall && !hasForbiddenMoves)
      judge.atMost(
        'the tolerance in force',
        matrix.tolerance,
        control.tolerance ?? Math.max(1e-9, 2e-14 * (size / epsilon + 100)),
      )

    // The checker has rounding of its own, so it cannot confirm a bound that is all rounding. It can still refute one.
    const rounding = 1e-12 * (epsilon + size) + (1e-13 * size ** 2) / epsilon
    entries.forEach(({ problem, value, errorBound, proof, isDiagonal }, k) => {
      judge.holds('a proof changes no value', value === unproved[k].value)
      const stated = [proof.problem.measures, proof.problem.measures.toReversed()].map(String)
      judge.holds(
        'the proof is of this pair and this value',
        stated.includes(String(problem.measures)) && proof.answer === value,
      )
      const { lowerBound, upperBound, gap } = unwrap(verify(JSON.parse(JSON.stringify(proof))))
      judge.atMost('the value under the enclosure', lowerBound - value, errorBound)
      judge.atMost('the value over the enclosure', value - upperBound, errorBound)
      if (shortfall || hasForbiddenMoves || isDiagonal) return
      judge.atMost("the checker's gap", gap, 3 * errorBound + rounding)
      judge.atMost('the bound', errorBound, 8 * matrix.tolerance * (size + epsilon) + rounding)
    })
  },
})
