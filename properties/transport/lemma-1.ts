import { pairs } from '../generators/problems.js'
import { positionedSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { kernelProduct, scalingOf } from '../harness/dense.js'

export default claim({
  says: 'Lemma 1: A = ⟨μ, Kμ′⟩ ≤ 1 for self-scalings μ and μ′, since 1 − A = ½⟨r, Kr⟩ with r = μ − μ′',
  runs: 150,
  input: pairs(positionedSpaces()),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const scaling = async (measure) =>
      scalingOf(measure.masses, (await lab.selfTransport(measure, options)).potentials[0], options.epsilon)
    const [first, second] = [await scaling(alpha), await scaling(beta)]
    const overlap = kernelProduct(costs, options.epsilon, first, second)
    const r = first.map((value, i) => value - second[i])
    const allowed = lab.tolerance + lab.rounding(problem)
    judge.atMost('A − 1', overlap - 1, allowed)
    judge.near('1 − A', 1 - overlap, kernelProduct(costs, options.epsilon, r, r) / 2, allowed)
  },
})
