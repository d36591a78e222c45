// Between the chosen cells of a support and a coarser grid.
import { apply, fromLogs, kernel, ones, over, transpose, type Field, type Kernel } from '../../fields/algebra.js'
import type { Coarser } from '../../geometry/coarser.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { pick, type Cells } from '../../measures/occupied.js'
import { coordinateAlong, type Positioned } from '../../measures/positions.js'
import { shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { productOf } from '../../measures/vectors.js'
import { download, downloadMasses, scoped, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'

export interface Transfer {
  /** Masses, shared out among the coarse cells near each. Without `inFull`, only ratios of such shares mean anything. */
  down(masses: Field, inFull?: boolean): Steps<Float64Array>
  /** K b on the fine cells, for a b on the coarse columns. */
  up(b: Field): Eventually<Field>
}

/** The other side of the plan. */
export interface CoarseColumns {
  readonly grid: Grid
  readonly cells: Cells
  readonly epsilon: number
}

const squared = (rows: Positioned, columns: Grid, epsilon: number) => geometryOf(rows, columns, { power: 2 }, epsilon)

/** From the coarse cells to the fine ones: a Gaussian. One that `isSharp` blurs less, and lets the coarse grid show a little. */
export const smoothing = ({ fine, grid, width }: Coarser, cells: Cells, isSharp = true): Kernel =>
  kernel(squared(fine, grid, width ** 2 / (isSharp ? 3 : 2)), cells)

function onGrid(run: Run, coarser: Coarser, cells: Cells, columns: CoarseColumns): Transfer {
  const S = smoothing(coarser, cells)
  const K = kernel(squared(coarser.fine, columns.grid, columns.epsilon), cells, columns.cells)
  return {
    down: (masses, inFull) =>
      scoped(run, () =>
        downloadMasses(run, apply(transpose(S), inFull ? over(masses, apply(S, ones(S.columns))) : masses)),
      ),
    up: (b) => apply(K, b),
  }
}

/** By linear interpolation: a product with K costs a point far more. */
function onCloud(run: Run, { fine, grid, width }: Coarser, cells: Cells, columns: CoarseColumns): Transfer {
  const K = kernel(squared(grid, columns.grid, columns.epsilon), undefined, columns.cells)
  const [shape, count] = [shapeOf(grid), cells?.length ?? sizeOf(fine)]
  const corners = 2 ** shape.length
  const [nodes, shares] = [new Int32Array(corners * count), new Float64Array(corners * count).fill(1)]
  grid.axes.forEach(([low], a) => {
    const stride = productOf(shape.slice(a + 1))
    pick(cells, count, coordinateAlong(fine, a)).forEach((x, point) => {
      const place = (x - low) / width
      const below = Math.min(Math.floor(place), shape[a] - 2)
      for (let corner = 0, i = corners * point; corner < corners; corner++, i++) {
        const isAbove = (corner >> a) & 1
        nodes[i] += (below + isAbove) * stride
        shares[i] *= isAbove ? place - below : Math.max(below + 1 - place, 0)
      }
    })
  })
  return {
    *down(masses) {
      const [values, totals] = [yield* scoped(run, () => downloadMasses(run, masses)), new Float64Array(sizeOf(grid))]
      for (let i = 0; i < nodes.length; i++) totals[nodes[i]] += shares[i] * values[i >> shape.length]
      return totals
    },
    *up(b) {
      const [logs, values] = [yield* scoped(run, () => download(run, apply(K, b))), new Float64Array(count)]
      for (let i = 0; i < nodes.length; i++) values[i >> shape.length] += shares[i] * logs[nodes[i]]
      return fromLogs(values)
    },
  }
}

export const transferOf = (run: Run, coarser: Coarser, cells: Cells, columns: CoarseColumns): Transfer =>
  (coarser.fine.kind === 'grid' ? onGrid : onCloud)(run, coarser, cells, columns)
