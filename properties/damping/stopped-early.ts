import anyIterate from '../bounds/any-iterate.js'
import { damped } from '../generators/damped.js'
import { claim } from '../harness/claim.js'

export default claim({
  ...anyIterate,
  says: 'wherever a damped solve stops, and on an executor that errs, its bound covers what its witness proves',
  runs: 300,
  input: damped(anyIterate.input),
})
