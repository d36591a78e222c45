import { invalid } from '../../measures/errors.js'
import { namedNormalize } from '../../measures/measure.js'
import { checkCells } from '../../measures/support.js'
import type { NdArray } from '../array.js'
import type { Mesh, Vertex } from './mesh.js'
import { checkClosed, insideCells } from './solid.js'
import { surfaceAreas } from './surface.js'

export const FILLS = ['surface', 'solid'] as const

/** As in the paper, the mesh spans this share of the cube. */
const SHARE = 0.95

/** Centred in a cube of cells, with its proportions kept, in units of a cell. */
function fitted(mesh: Mesh, side: number): Mesh {
  const [lows, highs] = [Infinity, -Infinity].map((start) => [start, start, start])
  for (const polygon of mesh) {
    for (const vertex of polygon) {
      vertex.forEach((x, axis) => {
        lows[axis] = Math.min(lows[axis], x)
        highs[axis] = Math.max(highs[axis], x)
      })
    }
  }
  const span = Math.max(...highs.map((high, axis) => high - lows[axis]))
  if (!(span > 0 && span < Infinity)) invalid(`its vertices span ${span}, so it cannot be scaled to fit a cube`)
  const place = (x: number, axis: number) =>
    (side - 1) * (0.5 + (SHARE * (x - lows[axis] - (highs[axis] - lows[axis]) / 2)) / span)
  return mesh.map((polygon) => polygon.map(([x, y, z]): Vertex => [place(x, 0), place(y, 1), place(z, 2)]))
}

/** A mesh as a volume of mass 1, with axes x, y and z: its area in each cell, or the cells inside it. */
export function voxelize(mesh: Mesh, side: number, fill: (typeof FILLS)[number]): NdArray {
  checkCells('the volume', side ** 3)
  if (fill === 'solid') checkClosed(mesh)
  const values = (fill === 'solid' ? insideCells : surfaceAreas)(fitted(mesh, side), side)
  if (!values.some((value) => value > 0))
    invalid(
      fill === 'solid' ? 'no cell has its centre inside it; take more cells, or its surface' : 'its faces have no area',
    )
  return { shape: [side, side, side], values: namedNormalize('it', values) }
}
