import { invalid } from '../../measures/errors.js'
import { encodingOf } from '../encoding.js'
import { vertexOf, wordsByLine, type Mesh, type Vertex } from './mesh.js'

const HEADER_BYTES = 84
const FACET_BYTES = 50

function decodeBinary(view: DataView, count: number): Mesh {
  return Array.from({ length: count }, (_, facet) =>
    // The first twelve bytes are the normal.
    [12, 24, 36].map((offset): Vertex => {
      const [x, y, z] = [0, 4, 8].map((at) => view.getFloat32(HEADER_BYTES + FACET_BYTES * facet + offset + at, true))
      return Number.isFinite(x + y + z) ? [x, y, z] : invalid(`triangle ${facet + 1} has a vertex that is not finite`)
    }),
  )
}

function decodeText(bytes: Uint8Array): Mesh {
  const faces: Vertex[][] = []
  let [corners, isClosed]: [Vertex[], boolean] = [[], false]
  for (const line of wordsByLine(bytes)) {
    const keyword = line.words[0].toLowerCase()
    if (keyword === 'vertex') corners.push(vertexOf(line))
    if (keyword === 'endloop' || (keyword === 'endsolid' && corners.length > 0)) {
      if (corners.length !== 3) invalid(`line ${line.number}: a facet needs three vertices, but has ${corners.length}`)
      faces.push(corners)
      corners = []
    }
    if (['solid', 'facet', 'vertex', 'endsolid'].includes(keyword)) isClosed = keyword === 'endsolid'
  }
  return isClosed ? faces : invalid('it has no "endsolid" after its last facet, so it may be cut short')
}

/** Binary or text. A binary file may also start with "solid", so its length is what tells them apart. */
export function decodeStl(bytes: Uint8Array): Mesh {
  if (bytes.length === 0) invalid('it is empty')
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const count = bytes.length < HEADER_BYTES ? 0 : view.getUint32(HEADER_BYTES - 4, true)
  const expected = HEADER_BYTES + FACET_BYTES * count
  if (bytes.length === expected) return decodeBinary(view, count)
  const start = new TextDecoder(encodingOf(bytes)).decode(bytes.subarray(0, 1024))
  if (/^\s*solid/i.test(start) && !start.includes('\0')) return decodeText(bytes)
  // Some programs add a line break or padding.
  if (count > 0 && bytes.length > expected) return decodeBinary(view, count)
  return invalid(
    `it is not text that starts with "solid", and as a binary STL of ${count} triangles it should have ${expected} bytes, not ${bytes.length}`,
  )
}
