import { sum } from './dense.js'

/**
 * On the line, for a convex cost, exact plans match quantiles. This is the integral over them of `costOf(cells)`, where
 * `cells` holds each measure's cell at that quantile.
 */
export function overQuantiles(allMasses, costOf) {
  const left = allMasses.map((masses) => Array.from(masses))
  const cells = left.map(() => 0)
  const terms = []
  while (cells.every((cell, k) => cell < left[k].length)) {
    const moved = Math.min(...cells.map((cell, k) => left[k][cell]))
    terms.push(moved * costOf(cells))
    cells.forEach((cell, k) => (left[k][cell] -= moved) === 0 && cells[k]++)
  }
  return sum(terms)
}
