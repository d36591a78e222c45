import fc from 'fast-check'
import { verify } from '../../src/proof/index.js'
import { hardProblems } from '../generators/hard.js'
import { claim } from '../harness/claim.js'
import { combinations } from '../harness/dense.js'
import { diagonalOf, distancesBetween, imagesOf, mapping, rootMeanSquare } from '../harness/maps.js'
import { resultOf, settingOf } from '../harness/stated.js'

const problems = hardProblems([{ task: 'ot' }, { task: 'divergence' }]).filter(({ problem }) => !problem.support.cost)

export default claim({
  says: "a map's bound holds from cost/ε = 1e-4 to 1e9, and follows from the gap that the checker proves",
  runs: 120,
  needsFloat64: true,
  shares: { 'a bound that the checker proves': [0.7, 1], 'an error over a tenth of its bound': [0.03, 1] },
  input: fc.tuple(problems, fc.constantFrom(1, 3, 10, 40)),
  async check([{ problem }, maxIterations], judge, lab) {
    const { task, epsilon, support } = problem
    const { measures, cost } = settingOf(problem)
    const options = { epsilon, cost, method: task === 'ot' ? 'plain' : 'debiased', proof: true }
    const close = await lab.solve(mapping(...measures, options))
    const rough = resultOf(await lab.attempt(mapping(...measures, { ...options, maxIterations })))
    const apart = rootMeanSquare(measures[0].masses, distancesBetween(imagesOf(close), imagesOf(rough)))
    judge.atMost('the distance between two maps', apart, close.mapError + rough.mapError)
    if (apart > 0.1 * rough.mapError) judge.count('an error over a tenth of its bound')

    const points = support.points ?? combinations(support.axes)
    const [own, other] = measures.map(({ masses }, k) =>
      k === 0 && task === 'ot' ? 0 : diagonalOf({ points, masses }),
    )
    const boundFrom = (gap) => Math.min(Math.sqrt(((other ** 2 + 2 * own ** 2) * gap) / epsilon), own + other)
    const [closeGap, roughGap] = [close, rough].map(({ proof }) => verify(proof).right.gap)
    judge.atMost("the same under the checker's gaps", apart, boundFrom(closeGap) + boundFrom(roughGap) + 1e-12)
    if (closeGap > close.errorBound) return
    judge.atMost("the checker's bound over the map's", boundFrom(closeGap) - close.mapError, 0)
    judge.atMost("the documented bound over the map's", boundFrom(close.errorBound) - close.mapError, 0)
    judge.count('a bound that the checker proves')
  },
})
