import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: "certify brackets any candidate's true error, to a tenth of the tolerance",
  runs: 60,
  needsFloat64: true,
  input: barycenters(),
  async check(problem, judge, lab) {
    const { measures, rival, options } = problem
    const tolerance = lab.reachable(1e-5) * 10
    const { objective, gap, leastGap, verdict } = await lab.certify(rival, measures, { ...options, tolerance })
    const best = await lab.barycenter(measures, solving(problem, lab.reachable(1e-6)))
    const { value } = await lab.objective(problem, rival)
    const error = value - (await lab.objective(problem, best.measure)).value
    const allowed = 2 * lab.entropicError(problem)
    const width = (tolerance / 10) * options.epsilon
    judge.near('the objective', objective, value, width / 5 + allowed)
    judge.atMost('the error over the gap', error - gap, allowed)
    judge.atMost('the least gap over the error', leastGap - error, best.gap + allowed)
    judge.atMost('the width of the bracket', gap - leastGap, 1.5 * width + allowed)
    const distance = error - tolerance * options.epsilon
    if (Math.abs(distance) > 2 * width + allowed)
      judge.holds(`the verdict ${verdict} is right`, verdict === (distance > 0 ? 'bad' : 'good'))
  },
})
