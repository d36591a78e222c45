import bunny from 'bunny'

/** The Stanford bunny, as the `bunny` package simplifies it. y is up. */
export const rabbit = () => bunny.cells.map((face) => face.map((vertex) => bunny.positions[vertex]))

/** Upright, facing along z. */
export function torus(around = 120, across = 60) {
  function vertex(i, j) {
    const [u, v] = [(2 * Math.PI * (i % around)) / around, (2 * Math.PI * (j % across)) / across]
    const radius = 1 + 0.4 * Math.cos(v)
    return [radius * Math.cos(u), radius * Math.sin(u), 0.4 * Math.sin(v)]
  }
  return Array.from({ length: around * across }, (_, face) => {
    const [i, j] = [Math.floor(face / across), face % across]
    return [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)]
  })
}
