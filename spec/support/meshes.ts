import { combinations } from '../../properties/harness/dense.js'

/** A box of 4 × 2 × 1. */
export const CORNERS = combinations([
  [0, 4],
  [0, 2],
  [0, 1],
])
export const QUADS = [
  [0, 1, 3, 2],
  [4, 6, 7, 5],
  [0, 4, 5, 1],
  [2, 3, 7, 6],
  [0, 2, 6, 4],
  [1, 5, 7, 3],
]
export const BOX = QUADS.map((quad) => quad.map((corner) => CORNERS[corner]))
export const TRIANGLES = BOX.flatMap(([a, b, c, d]) => [
  [a, b, c],
  [a, c, d],
])

export const BOX_OBJ = [
  ...CORNERS.map((corner) => `v ${corner.join(' ')}`),
  ...QUADS.map((quad) => `f ${quad.map((i) => i + 1).join(' ')}`),
  '',
].join('\n')

const facet = (corners) =>
  `facet normal 0 0 0\n outer loop\n${corners.map((corner) => `  vertex ${corner.join(' ')}\n`).join('')} endloop\nendfacet\n`
export const BOX_STL = `solid box\n${TRIANGLES.map(facet).join('')}endsolid box\n`

export function binaryStl(triangles, header = '') {
  const bytes = Buffer.alloc(84 + 50 * triangles.length)
  bytes.write(header)
  bytes.writeUInt32LE(triangles.length, 80)
  triangles.forEach((corners, i) => corners.flat().forEach((x, j) => bytes.writeFloatLE(x, 84 + 50 * i + 12 + 4 * j)))
  return bytes
}
