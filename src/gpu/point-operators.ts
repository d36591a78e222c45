import type { PairwiseGeometry } from '../geometry/geometry.js'
import { costBounds } from '../geometry/range.js'
import { centredPoints } from '../geometry/scaled.js'
import { refuse } from '../measures/errors.js'
import type { Cells } from '../measures/occupied.js'
import type { Block } from './buffers.js'
import type { GpuOperator, Keep } from './operator.js'
import { spreadOver, type Queue } from './queue.js'
import { betweenPoints, MAX_TILE_COORDINATES, pointTerm } from './wgsl/kernels.js'
import type { Shader } from './wgsl/prelude.js'

const shaders = new Map<number, Shader>()

/** Point after point, each coordinate as a float32 and what that leaves out, so that near points keep their distance. */
function packPoints(axes: readonly Float64Array[]): ArrayBuffer {
  const packed = new Float32Array(2 * axes.length * axes[0].length)
  axes.forEach((axis, a) => axis.forEach((x, i) => packed.set([x, x - Math.fround(x)], 2 * (i * axes.length + a))))
  return packed.buffer
}

/** K between two sets of points, which are centred and brought to unit size in float64 before they go up. */
export function pointOperators(
  queue: Queue,
  keep: Keep,
  geometry: PairwiseGeometry,
  rowCells: Cells,
  columnCells: Cells,
): GpuOperator[] {
  const { power, epsilon } = geometry
  const unitCost = costBounds(geometry, rowCells, columnCells)[1] || 1
  const sides = centredPoints(geometry, rowCells, columnCells, unitCost ** (-1 / power))
  const dimension = sides[0].length
  if (dimension > MAX_TILE_COORDINATES) {
    refuse(
      'TooLarge',
      `the points have ${dimension} coordinates, and the webgpu executor takes ${MAX_TILE_COORDINATES}; use the wasm executor`,
    )
  }
  const shader = shaders.get(dimension) ?? betweenPoints(dimension)
  shaders.set(dimension, shader)
  const [rows, columns] = sides.map((axes) => ({ count: axes[0].length, points: keep(packPoints(axes)) }))
  const floats = [power / 2, (unitCost / epsilon) * Math.LOG2E]
  return [
    [rows, columns],
    [columns, rows],
  ].map(([to, from]) => {
    const run = (costly: number) => (out: Block, x: Block) => {
      const [inputs, words] = [
        [x, to.points, from.points],
        [to.count, from.count, costly],
      ]
      queue.dispatchSums(
        { shader, ...spreadOver(to.count), out, inputs, words, floats },
        from.count,
        pointTerm(dimension),
      )
    }
    return { apply: run(0), costTerms: [run(1)], costUnit: epsilon * Math.LN2 }
  })
}
