// Whether any plan avoids the forbidden moves is a maximum flow. It is found by Dinic's method, in whole numbers.
import type { Vector } from '../measures/checks.js'
import type { Walls } from './forbidden.js'

/** A mass under 2⁻¹⁰⁰ counts as none. */
const whole = (masses: Vector) => Array.from(masses, (mass) => BigInt(Math.round(mass * 2 ** 100)))
const total = (amounts: readonly bigint[]) => amounts.reduce((x, y) => x + y, 0n)

/** The least share of α's mass that must take a forbidden move on its way to β. */
export function strandedMass({ matrix, from }: Walls, alpha: Vector, beta: Vector): number {
  const [supply, demand] = [whole(alpha), whole(beta)]
  const [rows, supplied, demanded] = [supply.length, total(supply), total(demand)]
  // Nodes are the rows and then the columns, each with what it has yet to send or to take.
  const left = [...supply.map((mass) => mass * demanded), ...demand.map((mass) => mass * supplied)]
  const flows = demand.map(() => new Map<number, bigint>())
  const isOpen = (node: number, next: number) =>
    node < rows ? matrix[node][next - rows] < from : flows[node - rows].has(next)
  const [firstOf, endOf] = [
    (node: number) => (node < rows ? rows : 0),
    (node: number) => (node < rows ? left.length : rows),
  ]

  function push(path: readonly number[]): void {
    const [source, sink] = [path[0], path[path.length - 1]]
    const limits = path.map((node, i) =>
      i % 2 === 1 && node !== sink ? flows[node - rows].get(path[i + 1]) : undefined,
    )
    const amount = limits.reduce<bigint>(
      (x, y = x) => (y < x ? y : x),
      left[source] < left[sink] ? left[source] : left[sink],
    )
    left[source] -= amount
    left[sink] -= amount
    for (let i = 1; i < path.length; i++) {
      const [row, column, change] = i % 2 ? [path[i - 1], path[i], amount] : [path[i], path[i - 1], -amount]
      const flow = (flows[column - rows].get(row) ?? 0n) + change
      if (flow > 0n) flows[column - rows].set(row, flow)
      else flows[column - rows].delete(row)
    }
  }

  for (;;) {
    const sources = [...supply.keys()].filter((row) => left[row] > 0n)
    const levels = new Int32Array(left.length)
    const queue = [...sources]
    for (const row of sources) levels[row] = 1
    for (const node of queue) {
      for (let next = firstOf(node); next < endOf(node); next++) {
        if (levels[next] > 0 || !isOpen(node, next)) continue
        levels[next] = levels[node] + 1
        queue.push(next)
      }
    }
    const isSink = (node: number) => node >= rows && left[node] > 0n
    if (!queue.some(isSink)) return Number(total(left.slice(0, rows))) / Number(supplied * demanded)

    const tried = Int32Array.from(left, (_, node) => firstOf(node))
    for (const source of sources) {
      for (const path = [source]; path.length > 0 && left[source] > 0n;) {
        const node = path[path.length - 1]
        if (isSink(node)) {
          push(path)
          path.length = 1
        } else if (tried[node] === endOf(node)) {
          levels[node] = 0
          path.pop()
        } else if (levels[tried[node]] === levels[node] + 1 && isOpen(node, tried[node])) path.push(tried[node])
        else tried[node]++
      }
    }
  }
}

/** The first cell of `masses` that has mass and no allowed move to or from a cell of `other` that has some. */
export function firstShutIn({ matrix, from }: Walls, side: 'row' | 'column', masses: Vector, other: Vector): number {
  const isAllowed = (cell: number, partner: number) =>
    (side === 'row' ? matrix[cell][partner] : matrix[partner][cell]) < from
  return masses.findIndex(
    (mass, cell) => mass > 0 && !other.some((share, partner) => share > 0 && isAllowed(cell, partner)),
  )
}

/** Why no plan from α to β avoids the walls, or `undefined` if one does but for `excused` of the mass. */
export function obstacleBetween(walls: Walls, alpha: Vector, beta: Vector, excused: number): string | undefined {
  const [row, column] = [firstShutIn(walls, 'row', alpha, beta), firstShutIn(walls, 'column', beta, alpha)]
  if (row >= 0) return `the mass in row ${row} has nowhere to go`
  if (column >= 0) return `no mass can reach column ${column}`
  const stranded = strandedMass(walls, alpha, beta)
  return stranded > excused ? `${stranded.toPrecision(3)} of the mass has no allowed way` : undefined
}
