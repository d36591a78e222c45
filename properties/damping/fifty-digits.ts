import byOracle from '../checker/barycenters.js'
import { damped } from '../generators/damped.js'
import { claim } from '../harness/claim.js'

export default claim({
  ...byOracle,
  says: 'no damped gap of the solver, of certify or of a damaged witness is under the 50-digit excess',
  runs: 12,
  shares: { 'beyond the oracle': [0, 0.2] },
  input: damped(byOracle.input),
})
