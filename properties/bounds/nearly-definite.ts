import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { indefiniteness } from '../../src/proof/definite.js'
import { verify } from '../../src/proof/index.js'
import { between, decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { solverOf } from '../harness/stated.js'

export default claim({
  says: 'a kernel that is a little indefinite has that in its gap, and the checker refuses one that is more so',
  runs: 10,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(fc.integer({ min: 100, max: 150 }), between(0.5, 0.9), decades(-9, -2.1), decades(-1.9, 0)),
  ),
  async check([cells, share, more, most], judge, lab) {
    // Two cells attract each other by `pull`, and the rest lie far from everything.
    const problemAt = (pull) => {
      const costAt = (i, j) => (i === j ? 0 : i + j === 1 ? -pull : 40)
      const cost = Array.from({ length: cells }, (_, i) => Array.from({ length: cells }, (_, j) => costAt(i, j)))
      return { task: 'barycenter', support: { cost }, measures: [cost.map((_, i) => (i < 2 ? 0.5 : 0))], epsilon: 1 }
    }
    const pull = share * cells * 1e-13
    const { gap, proof } = await lab.solve(solverOf(problemAt(pull), { proof: true }))
    // The answer is the input, where F = 0. At either of its cells alone, F = −pull/4 to first order.
    judge.atMost("the excess over the solver's gap", pull / 4, gap)
    judge.atMost("the excess over the checker's gap", pull / 4, unwrap(verify(proof)).gap)
    judge.atMost(
      "a greater excess over the checker's gap",
      more / 4,
      unwrap(verify({ ...proof, problem: problemAt(more) })).gap,
    )
    const rounded = await lab.solve(solverOf(problemAt(share * 1e-5)))
    judge.atMost("what float32 can do, over the solver's gap", (share * 1e-5) / 4, rounded.gap)
    // Only the pull differs from the proofs that were accepted above. K now has the eigenvalue 1 − e^most, under −0.01.
    judge.holds('the checker refuses', verify({ ...proof, problem: problemAt(most) }).left?.kind === 'InvalidInput')

    const skewed = { rows: 2, relativeError: 0, at: (i, j) => (i === j ? 0 : 1 + (i < j ? more : 0)) }
    judge.atMost('what a skew can move the bound by', 1.5 * more, indefiniteness({ tables: [skewed], error: 0 }))
  },
})
