import fc from 'fast-check'
import byOracle from '../checker/values.js'
import { circularProblems } from '../generators/circles.js'
import { VALUES } from '../generators/hard.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { damages } from '../harness/damage.js'

export default claim({
  ...byOracle,
  says: "on circles the 50-digit value lies within the solver's bound, and in the checker's enclosure for any witness",
  runs: 40,
  shares: { 'beyond the oracle': [0, 0.2] },
  input: fc.tuple(
    circularProblems(VALUES, { cells: 4, isSmall: true, ratios: fc.oneof(decades(-1.5, 2), decades(-1, 8)) }),
    fc.noBias(fc.array(damages, { minLength: 5, maxLength: 5 })),
    fc.constantFrom(undefined, undefined, 3),
    fc.constant(false),
  ),
})
