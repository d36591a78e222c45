import fc from 'fast-check'
import { apply, fromLogs, kernel, transpose } from '../../src/fields/algebra.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { costError, costSize } from '../../src/geometry/range.js'
import { cloud, grid, unwrap } from '../../src/index.js'
import { extremes } from '../../src/measures/vectors.js'
import { distanceCost } from '../../src/proof/cost.js'
import { exactly as point } from '../../src/proof/interval.js'
import { logApply } from '../../src/proof/kernel.js'
import { download, inTurn } from '../../src/engine/run/loop.js'
import { crowdedKernels, inputsOn } from '../generators/crowds.js'
import { claim } from '../harness/claim.js'
import { combinations } from '../harness/dense.js'
import { inRun } from '../harness/in-run.js'

const supportOf = ({ axes, points }) => unwrap(axes ? grid(axes) : cloud(points))

/** A few cells, from the first to the last, and their places in the support. */
function sampleOf({ axes, points }) {
  const spread = (length, count) =>
    Array.from({ length: count }, (_, i) => Math.round((i * (length - 1)) / (count - 1)))
  if (points)
    return { cells: spread(points.length, 12), place: { points: spread(points.length, 12).map((i) => points[i]) } }
  const indices = axes.map((axis) => spread(axis.length, axes.length > 1 ? 3 : 12))
  const cells = combinations(indices).map((index) => index.reduce((cell, i, a) => cell * axes[a].length + i, 0))
  return { cells, place: { axes: indices.map((own, a) => own.map((i) => axes[a][i])) } }
}

export default claim({
  says: "through lattices, midpoints, bands, skipped blocks or absorbed tables, K x lies in the checker's enclosure, to the stated rounding",
  runs: 60,
  needsFloat64: true,
  input: fc.tuple(crowdedKernels, fc.noBias(inputsOn), fc.boolean()),
  async check([{ kind, rows, columns, power, epsilon }, inputsFor, isBack], judge, lab) {
    judge.count(kind)
    const geometry = geometryOf(supportOf(rows), supportOf(columns), { power }, epsilon)
    const [K, to, from] = isBack ? [transpose(kernel(geometry)), columns, rows] : [kernel(geometry), rows, columns]
    // The plain executor has no shortcuts, and would take minutes over all the inputs.
    const inputs = inputsFor(K.columns).slice(0, lab.executor === 'reference' ? 1 : undefined)
    const { products, arithmetic } = await lab.solve((executor) =>
      inRun(
        function* (run) {
          const products = yield* inTurn(inputs, (logs) => download(run, apply(K, fromLogs(Float64Array.from(logs)))))
          return { products, arithmetic: run.arithmetic }
        },
        { executor },
      ),
    )
    const { cells, place } = sampleOf(to)
    const cost = distanceCost(place, from, power, epsilon)
    const ofCosts = cost.error + costError(geometry, costSize(geometry), lab.precision) / epsilon
    inputs.forEach((logs, step) => {
      const size = extremes(logs.filter(Number.isFinite).map(Math.abs))[1]
      logApply(cost, logs.map(point)).forEach(([low, high], i) => {
        const found = products[step][cells[i]]
        const allowed = arithmetic.rounding(size + Math.abs(found), geometry) / 2 + ofCosts
        judge.atMost(`product ${step} outside its enclosure`, Math.max(low - found, found - high), allowed)
      })
    })
  },
})
