import type { Numbers } from './checks.js'

/** The indices of `keys` from the least key to the greatest. Equal keys keep their order. */
export function sortedOrder(keys: Numbers): Int32Array {
  const order = new Int32Array(keys.length)
  for (let i = 0; i < order.length; i++) order[i] = i
  return order.sort((i, j) => keys[i] - keys[j] || i - j)
}
