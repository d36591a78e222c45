import { show } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { vertexOf, wordsByLine, type Mesh, type Vertex } from './mesh.js'

/** Wavefront OBJ: its vertices and faces. Normals, textures, groups and materials have no mass. */
export function decodeObj(bytes: Uint8Array): Mesh {
  const vertices: Vertex[] = []
  const faces: { number: number; corners: number[] }[] = []
  for (const line of wordsByLine(bytes)) {
    const { number, words } = line
    const keyword = words[0].toLowerCase()
    if (keyword === 'v') vertices.push(vertexOf(line))
    if (keyword === 'surf') invalid(`line ${number}: it has a free-form surface; export it as polygons`)
    if (keyword !== 'f') continue
    if (words.length < 4) invalid(`line ${number}: a face needs three vertices, but has ${words.length - 1}`)
    const corners = words.slice(1).map((word) => {
      const index = /^[-+]?\d+(\/|$)/.test(word) ? parseInt(word, 10) : 0
      if (index === 0 || index < -vertices.length)
        invalid(`line ${number}: ${show(word)} is no vertex; they count from 1, or back from -1`)
      return index > 0 ? index - 1 : vertices.length + index
    })
    faces.push({ number, corners })
  }
  return faces.map(({ number, corners }) =>
    corners.map(
      (index) =>
        vertices[index] ??
        invalid(`line ${number}: a face names vertex ${index + 1}, but there are ${vertices.length}`),
    ),
  )
}
