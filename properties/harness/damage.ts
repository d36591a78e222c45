import fc from 'fast-check'
import { decades } from '../generators/numbers.js'

const HARMS = {
  nothing: (x) => x,
  noise: (x, size, dice) => x + size * (2 * dice() - 1),
  'one entry': (x, size, dice) => (dice() < 0.15 ? x + size * Math.sign(dice() - 0.5) : x),
  up: (x, size) => x + size,
  down: (x, size) => x - size,
  scale: (x, size) => x * (1 + size),
  zeros: () => 0,
  'log 0': (x, _, dice) => (dice() < 0.15 ? null : x),
}

/** A function that harms the numbers in some of a witness's fields. A plan keeps its cells, and has its masses harmed. */
export const damages = fc
  .tuple(
    fc.constantFrom(...Object.keys(HARMS)),
    fc.oneof(decades(-14, 1), decades(-3, 12)),
    fc.integer({ min: 1, max: 2 ** 30 }),
  )
  .map(([name, size, seed]) => (witness) => {
    let state = seed
    const dice = () => (state = (state * 48271) % 2147483647) / 2147483647
    const harmed = (value) =>
      Array.isArray(value) ? value.map(harmed) : value === null ? null : HARMS[name](value, size, dice)
    const harmedPlan = (moves) => moves?.map(([row, column, mass]) => [row, column, Math.abs(harmed(mass))])
    return Object.fromEntries(
      Object.entries(witness).map(([field, value]) => [
        field,
        field === 'forbiddenFrom' || dice() < 0.3 ? value : field === 'plans' ? value.map(harmedPlan) : harmed(value),
      ]),
    )
  })
