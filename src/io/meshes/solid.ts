import { invalid } from '../../measures/errors.js'
import type { Mesh, Vertex } from './mesh.js'

/** Rays pass this far from the cells' centres, so that none meets an edge of a mesh with round coordinates. */
const [NUDGE_X, NUDGE_Y] = [Math.SQRT2 * 1e-7, Math.PI * 1e-7]

/** In a closed surface every edge has an even number of faces. Vertices are the same if their coordinates are. */
export function checkClosed(mesh: Mesh): void {
  const open = new Set<string>()
  for (const polygon of mesh) {
    polygon.forEach((from, i) => {
      const ends = [from, polygon[(i + 1) % polygon.length]].map((vertex) => `(${vertex.join(', ')})`).sort()
      if (ends[0] !== ends[1] && !open.delete(ends.join(' to '))) open.add(ends.join(' to '))
    })
  }
  if (open.size > 0) {
    const [first] = open
    invalid(
      `it has no inside: ${open.size} edges border a hole, the first from ${first}; close it, or take its surface`,
    )
  }
}

/** Twice the signed area of (from, to, point) from above. Both faces of an edge get the same bits for it. */
function turn(from: Vertex, to: Vertex, x: number, y: number): number {
  if (from[0] > to[0] || (from[0] === to[0] && from[1] > to[1])) return -turn(to, from, x, y)
  return (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
}

/** 1 for each cell of a cube whose centre (i, j, k) has an odd number of a closed mesh's faces beneath it. */
export function insideCells(mesh: Mesh, side: number): Float64Array {
  const cells = new Float64Array(side ** 3)
  function cross(a: Vertex, b: Vertex, c: Vertex): void {
    const [[left, right], [near, far]] = [0, 1].map((axis) => [
      Math.floor(Math.min(a[axis], b[axis], c[axis])),
      Math.max(a[axis], b[axis], c[axis]),
    ])
    for (let i = left; i <= right; i++) {
      for (let j = near; j <= far; j++) {
        const [x, y] = [i + NUDGE_X, j + NUDGE_Y]
        const [u, v, w] = [turn(b, c, x, y), turn(c, a, x, y), turn(a, b, x, y)]
        if (!(Math.min(u, v, w) > 0 || Math.max(u, v, w) < 0)) continue
        const above = Math.ceil((u * a[2] + v * b[2] + w * c[2]) / (u + v + w))
        if (above < side) cells[(i * side + j) * side + above]++
      }
    }
  }
  for (const polygon of mesh) for (let i = 2; i < polygon.length; i++) cross(polygon[0], polygon[i - 1], polygon[i])
  for (let cell = 0; cell < cells.length; cell++) cells[cell] = (cells[cell] + (cell % side ? cells[cell - 1] : 0)) % 2
  return cells
}
