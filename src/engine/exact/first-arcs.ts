// The arcs that the linear program starts with: those that entropic plans use at a small ε.
import { fromLogs, ones } from '../../fields/algebra.js'
import { pick, spreadLogs } from '../../measures/occupied.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import { converge, coolDown } from '../accelerations/epsilon-scaling.js'
import { inputsOn, type Problem } from '../barycenter/problem.js'
import { atFixedD, settingOf } from '../barycenter/setting.js'
import { download } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { towards } from '../transport/sinkhorn.js'
import type { Arc, Network } from './network.js'

/**
 * The ε of the entropic solve that chooses the first arcs, as a share of the cost's range. A smaller one gives a plan
 * nearer to the exact one, but takes more iterations.
 */
const RELATIVE_EPSILON = 2e-5
/** That solve only has to show which arcs carry mass, so more accuracy would cost iterations and change few arcs. */
const MARGINAL_ERROR = 1e-3
/**
 * An arc is taken if it has this share of its row's mass, or of its column's. A smaller share makes the first linear
 * program larger, and a larger one leaves more arcs for pricing to find.
 */
const LEAST_SHARE = 0.01
/** A column of the barycenter is taken if it has this share of the mass of an average row, with the same trade-off. */
const LIGHTEST_COLUMN = 1e-2

export function* firstArcs(run: Run, problem: Problem, network: Network): Steps<Arc[]> {
  const { sources, columns, cells, target, least, unit, cap } = network
  const inputs = inputsOn(problem, problem.geometry.columns, RELATIVE_EPSILON * unit)
  const setting = settingOf(run, { ...problem, inputs, geometry: inputs[0].geometry })
  const size = setting.cells
  const plans = target
    ? towards(setting.plans, fromLogs(spreadLogs(cells, size, target.map(Math.log))))
    : atFixedD(setting, ones(size))
  const { a, b, beta } = yield* converge(run, plans, coolDown(run, plans), (fit) => fit.marginalError <= MARGINAL_ERROR)

  const onColumns = (logs: Float64Array) => pick(cells, logs.length, (cell) => logs[cell])
  const logMasses = onColumns(yield* download(run, beta))
  const averageRow = sources.length / sumOver(sources.length, (k) => sources[k].masses.length)
  const heaviest = extremes(logMasses)[1]
  const lightest = target ? -Infinity : Math.min(heaviest, Math.log(LIGHTEST_COLUMN * averageRow))
  const taken = Array.from({ length: columns }, (_, column) => column).filter(
    (column) => !(logMasses[column] < lightest),
  )
  // HiGHS refuses an empty program.
  const arcs: Arc[] = [[0, 0, 0]]
  for (const [k, { masses, cost }] of sources.entries()) {
    const [logA, logB] = [yield* download(run, a[k]), onColumns(yield* download(run, b[k]))]
    masses.forEach((mass, row) => {
      const logMass = Math.log(mass)
      for (const column of taken) {
        const logFlow = logA[row] + logB[column] - (least / unit + Math.min(cost(row, column), cap)) / RELATIVE_EPSILON
        if (logFlow - Math.min(logMass, logMasses[column]) > Math.log(LEAST_SHARE)) arcs.push([k, row, column])
      }
    })
  }
  return arcs
}
