// Along an axis of period T the kernel is Σ_m exp(−(x − y + mT)²/ε): that of the shorter arc, times a wrapping.
import { exp, log } from './elementary.js'

/** From this ε/T² on, the kernel is √(πε)/T to a relative 1e-18, by Poisson's formula. */
const FLAT = 4.3
const NEGLIGIBLE = 60

/** The same place within half a period of 0. No step of it rounds. */
function reduced(x: number, period: number): number {
  const rest = x % period
  return 2 * rest > period ? rest - period : 2 * rest < -period ? rest + period : rest
}

export function arcBetween(x: number, y: number, period: number): number {
  const apart = Math.abs(reduced(x, period) - reduced(y, period))
  return Math.min(apart, period - apart)
}

export function logOfWrapping(arc: number, period: number, epsilon: number): number {
  if (epsilon >= FLAT * period * period)
    return (arc * arc) / epsilon + log((Math.sqrt(Math.PI) * Math.sqrt(epsilon)) / period)
  let total = 1
  for (let m = 1; (m * period * (m * period - 2 * arc)) / epsilon < NEGLIGIBLE; m++)
    for (const back of [-2 * arc, 2 * arc]) total += exp(-Math.min((m * period * (m * period + back)) / epsilon, 700))
  return log(total)
}

/** Five roundings of this cover what an axis with these coordinates adds to the error of a cost over ε. */
export function circleError(coordinates: readonly number[], period: number, epsilon: number): number {
  const places = coordinates.map((x) => reduced(x, period))
  const span = places.reduce((x, y) => Math.max(x, y)) - places.reduce((x, y) => Math.min(x, y))
  return (span * span) / epsilon + 20 + 6 * log(2 + (2 * Math.sqrt(epsilon)) / period)
}
