import fc from 'fast-check'
import byOracle from '../checker/barycenters.js'
import { decades } from '../generators/numbers.js'
import { UNBALANCED, unbalancedProblems } from '../generators/unbalanced.js'
import { claim } from '../harness/claim.js'
import { damages } from '../harness/damage.js'

export default claim({
  ...byOracle,
  says: 'with ρ no gap of the solver or of a damaged witness is under the 50-digit excess',
  runs: 12,
  shares: { 'beyond the oracle': [0, 0.2] },
  input: fc.tuple(
    unbalancedProblems(UNBALANCED.slice(2), { cells: 3, inputs: 3, isSmall: true, most: 12, ratios: decades(-3, 5) }),
    fc.noBias(fc.array(damages, { minLength: 20, maxLength: 20 })),
    fc.constantFrom(1, 2, 3, 10, 30),
  ),
})
