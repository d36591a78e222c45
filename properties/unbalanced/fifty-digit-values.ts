import fc from 'fast-check'
import byOracle from '../checker/values.js'
import { decades } from '../generators/numbers.js'
import { UNBALANCED, unbalancedProblems } from '../generators/unbalanced.js'
import { claim } from '../harness/claim.js'
import { damages } from '../harness/damage.js'

export default claim({
  ...byOracle,
  says: "with ρ the 50-digit value of the definition lies within the solver's bound, and in the checker's enclosure for any witness",
  runs: 40,
  shares: { 'beyond the oracle': [0, 0.1] },
  input: fc.tuple(
    unbalancedProblems(UNBALANCED.slice(0, 2), { cells: 3, isSmall: true, most: 12, ratios: decades(-8, 7) }),
    fc.noBias(fc.array(damages, { minLength: 20, maxLength: 20 })),
    fc.constantFrom(undefined, undefined, 1, 3, 10),
    fc.constant(false),
  ),
})
