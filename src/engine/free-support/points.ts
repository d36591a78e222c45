import type { Measure } from '../../measures/measure.js'
import { occupiedPart, pick } from '../../measures/occupied.js'
import { pointOf, type Positioned } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'

export type Position = readonly number[]

export function cloudOf(points: readonly Position[]): Cloud {
  const dimension = points[0].length
  const coordinates = new Float64Array(points.length * dimension)
  for (let j = 0; j < points.length; j++)
    for (let a = 0; a < dimension; a++) coordinates[j * dimension + a] = points[j][a]
  return { kind: 'cloud', dimension, coordinates }
}

export function areWithin(x: Position, y: Position, distance: number): boolean {
  let left = distance ** 2
  for (let a = 0; a < x.length && left >= 0; a++) left -= (x[a] - y[a]) ** 2
  return left >= 0
}

export interface Atom {
  readonly position: Position
  readonly mass: number
}

interface Group {
  readonly first: Position
  position: Position
  mass: number
}

/** From the heaviest on, each atom joins a heavier one within `distance`, at their centre of mass. The `most` heaviest stay. */
export function merged(atoms: readonly Atom[], distance: number, most: number): Atom[] {
  const groups: Group[] = []
  // Slabs across the first axis, as wide as the distance, so that only three need be looked through.
  const slabs = new Map<number, Group[]>()
  for (const { position, mass } of atoms.toSorted((x, y) => y.mass - x.mass)) {
    const slab = Math.floor(position[0] / distance) || 0
    const nearIn = (side: number) => slabs.get(slab + side)?.find(({ first }) => areWithin(first, position, distance))
    const group = nearIn(0) ?? nearIn(-1) ?? nearIn(1)
    if (!group) {
      if (groups.length >= most) continue
      groups.push({ first: position, position, mass })
      slabs.set(slab, [...(slabs.get(slab) ?? []), groups[groups.length - 1]])
      continue
    }
    group.mass += mass
    group.position = group.position.map((x, a) => x + (mass / group.mass || 0) * (position[a] - x))
  }
  return groups
}

/** The cells with mass, as a cloud. */
export function occupiedCloud({ support, masses }: Measure<Positioned>): Measure<Cloud> {
  const { cells } = occupiedPart(masses)
  const points = Array.from(cells ?? masses.keys(), (cell) => pointOf(support, cell))
  return { support: cloudOf(points), masses: pick(cells, masses.length, (cell) => masses[cell]) }
}

/** The places of all masses but the lightest, which come to at most `total`. */
export function allButLightest(masses: Float64Array, total: number): number[] {
  const order = [...masses.keys()].sort((i, j) => masses[i] - masses[j])
  let dropped = 0
  for (let lost = 0; dropped < order.length - 1 && (lost += masses[order[dropped]]) <= total;) dropped++
  return order.slice(dropped).sort((i, j) => i - j)
}
