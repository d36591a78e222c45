import fc from 'fast-check'
import { oracleDivergence } from '../../src/oracle/index.js'
import { withoutForbiddenMoves } from '../generators/hard.js'
import { hardLists } from '../generators/lists.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { entriesOf } from '../harness/entries.js'
import { big, inFull, judgeEnclosure } from '../harness/fifty-digits.js'

export default claim({
  says: 'each entry of a matrix is within its bound of the 50-digit S_ε, however early it was stopped',
  runs: 30,
  shares: { 'beyond the oracle': [0, 0.2], 'two lists': [0.1, 1] },
  input: withoutForbiddenMoves(
    hardLists({
      cells: 3,
      inputs: 3,
      isSmall: true,
      ratios: fc.oneof(decades(-1, 3), decades(-1, 3), decades(-12, 9)),
    }),
  ),
  async check(list, judge, lab) {
    // WebGPU refuses costs that range over 1e7 ε.
    if (!lab.isFloat64 && 2 * list.size > 1e7 * list.epsilon) return
    judge.count(...list.traits)
    for (const { problem, value, errorBound, isDiagonal } of (await entriesOf(list, lab)).entries) {
      const truth = isDiagonal ? big(0) : oracleDivergence(inFull(problem)).right
      if (!truth) return judge.count('beyond the oracle')
      judgeEnclosure(judge, "an entry's error", [-errorBound, errorBound], truth.minus(big(value)))
    }
  },
})
