import type { Mesh, Vertex } from './mesh.js'

type Polygon = readonly Vertex[]

/** Less than this share of a cell's face is rounding, left where a polygon only touches the cell. */
const LEAST_AREA = 1e-9

/** Half the sum of the edges' cross products: the polygon's normal, as long as its area. It need not be convex. */
function areaVector(polygon: Polygon): Vertex {
  const [[x0, y0, z0]] = polygon
  let [x, y, z] = [0, 0, 0]
  for (let i = 2; i < polygon.length; i++) {
    const [[ax, ay, az], [bx, by, bz]] = [polygon[i - 1], polygon[i]]
    x += (ay - y0) * (bz - z0) - (az - z0) * (by - y0)
    y += (az - z0) * (bx - x0) - (ax - x0) * (bz - z0)
    z += (ax - x0) * (by - y0) - (ay - y0) * (bx - x0)
  }
  return [x / 2, y / 2, z / 2]
}

/** The parts on either side of a plane. A polygon that lies in the plane counts as above it. */
function cut(polygon: Polygon, axis: number, level: number): [below: Vertex[], above: Vertex[]] {
  const sides: [Vertex[], Vertex[]] = [[], []]
  polygon.forEach((from, i) => {
    const to = polygon[(i + 1) % polygon.length]
    sides[+(from[axis] >= level)].push(from)
    if (from[axis] >= level === to[axis] >= level) return
    const share = (level - from[axis]) / (to[axis] - from[axis])
    const [x, y, z] = from.map((start, a) => (a === axis ? level : start + share * (to[a] - start)))
    for (const side of sides) side.push([x, y, z])
  })
  return sides
}

/** The area of a mesh within each cell of a cube. Cell (i, j, k) is the unit cube centred on that point. */
export function surfaceAreas(mesh: Mesh, side: number): Float64Array {
  const areas = new Float64Array(side ** 3)
  function slice(polygon: Polygon, axis: number, cell: number): void {
    if (axis === 3) return void (areas[cell] += Math.hypot(...areaVector(polygon)))
    const least = polygon.reduce((low, vertex) => Math.min(low, vertex[axis]), Infinity)
    for (let [rest, index] = [polygon, Math.round(least)]; rest.length > 2; index++) {
      const [inside, beyond] = cut(rest, axis, index + 0.5)
      if (inside.length > 2) slice(inside, axis + 1, cell * side + index)
      rest = beyond
    }
  }
  for (const polygon of mesh) slice(polygon, 0, 0)
  return areas.map((area) => (area > LEAST_AREA ? area : 0))
}
