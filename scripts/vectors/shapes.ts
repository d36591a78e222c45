// Shapes for shifted copies. Each takes whole multiples of its step to whole numbers, so that every copy is exact.
type Shape = (offset: readonly number[]) => number

const squaredSteps = (offset: readonly number[], perUnit: number) =>
  offset.reduce((sum, x) => sum + Math.round(x * perUnit) ** 2, 0)

/** A paraboloid cap, `radius` steps wide. */
export const bump =
  (perUnit: number, radius: number): Shape =>
  (offset) =>
    Math.max(0, radius ** 2 - squaredSteps(offset, perUnit))

export const ring =
  (perUnit: number, inner: number, outer: number): Shape =>
  (offset) =>
    +(squaredSteps(offset, perUnit) >= inner ** 2 && squaredSteps(offset, perUnit) <= outer ** 2)

/** Mass 1, 2, 3, … on the given offsets. */
export const dots =
  (offsets: readonly (readonly number[])[]): Shape =>
  (offset) =>
    1 + offsets.findIndex((dot) => dot.every((x, a) => Math.abs(x - offset[a]) < 1e-8))
