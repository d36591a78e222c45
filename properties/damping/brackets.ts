import certificates from '../bounds/certificates.js'
import { damped } from '../generators/damped.js'
import { claim } from '../harness/claim.js'

export default claim({
  ...certificates,
  says: "certify's brackets of a damped objective meet, however early its solves stop",
  runs: 40,
  input: damped(certificates.input),
})
