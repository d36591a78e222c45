import { reference } from '../../src/index.js'

/**
 * An executor whose products with K are off by as much as it admits to, in a fixed pattern of signs. Real rounding
 * seldom comes near its bound, and at this size float64 can tell whether a bound has counted it.
 */
export const sloppy = (rounding: number, signs: readonly number[]) => ({
  ...reference,
  name: 'sloppy',
  open() {
    const workspace = reference.open()
    const { apply } = workspace
    workspace.rounding = () => rounding
    workspace.apply = (products) => {
      apply(products)
      for (const { out, transposed } of products)
        out.logs = out.logs.map((log, i) => log + (signs[(2 * i + +!transposed) % signs.length] * rounding) / 2)
    }
    return workspace
  },
})
