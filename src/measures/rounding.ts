/** The least number of so many significant digits that is not below `value`. An upper bound stays true when rounded so. */
export function roundedUp(value: number, digits = 2): number {
  const nearest = Number(value.toPrecision(digits))
  if (!(nearest < value)) return nearest
  const exponent = Number(value.toExponential().split('e')[1])
  return Number((nearest + 10 ** (exponent + 1 - digits)).toPrecision(digits))
}

/** An upper bound as a message shows it. */
export const showBound = (bound: number, digits = 2): string => roundedUp(bound, digits).toExponential(digits - 1)
