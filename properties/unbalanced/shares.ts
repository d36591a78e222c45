import fc from 'fast-check'
import { normalize, regularGrid, unwrap } from '../../src/index.js'
import { between, decades } from '../generators/numbers.js'
import { on } from '../generators/problems.js'
import { claim } from '../harness/claim.js'

const support = unwrap(regularGrid([12]))
const bumpAt = (centre) =>
  on({ support }, unwrap(normalize(Array.from(support.axes[0], (x) => Math.exp(-(((x - centre) / 0.15) ** 2))))))

export default claim({
  says: 'with ρ, plans of unlike cost share the mass out in few more sweeps than a balanced solve takes',
  runs: 20,
  needsFloat64: true,
  shares: { 'over 2.5 times the balanced sweeps': [0, 0.25] },
  input: fc.noBias(fc.tuple(fc.tuple(between(0, 0.2), between(0.2, 0.4), between(0.8, 1)), decades(1.5, 2.5))),
  async check([centres, rho], judge, lab) {
    const [measures, options] = [centres.map(bumpAt), { epsilon: 0.01, tolerance: 1e-7 }]
    const [hard, soft] = [await lab.barycenter(measures, options), await lab.barycenter(measures, { ...options, rho })]
    judge.atMost('the sweeps', soft.iterations, 4 * hard.iterations + 200)
    if (soft.iterations > 2.5 * hard.iterations) judge.count('over 2.5 times the balanced sweeps')
  },
})
