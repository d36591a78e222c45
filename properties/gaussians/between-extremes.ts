import { gaussiansOnLine } from '../generators/gaussians.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { solveOnLine } from '../harness/gaussian-errors.js'

export default claim({
  says: 'Theorem 3: S* lies between the least and the greatest σ',
  runs: 15,
  input: gaussiansOnLine({ ratio: decades(-1.5, 1.5) }),
  async check(problem, judge, lab) {
    const [least, greatest] = [Math.min(...problem.variances), Math.max(...problem.variances)]
    const { variance, varianceError } = await solveOnLine(lab, problem, 'debiased', greatest)
    judge.atMost('the variance under the least', least - variance, varianceError)
    judge.atMost('the variance over the greatest', variance - greatest, varianceError)
  },
})
