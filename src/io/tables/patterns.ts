// What names and numbers look like when they are of one kind.
import type { Numbers } from '../../measures/checks.js'

/** A name as it is compared: without case, a unit in brackets, or the mark that keeps it text in a spreadsheet. */
export const keyOf = (name: string): string =>
  name
    .replace(/^'(?=[-=+@])/, '')
    .replace(/\s*[([].*[)\]]$/, '')
    .trim()
    .toLowerCase()

const named = (pattern: RegExp) => (name: string | undefined) => name !== undefined && pattern.test(keyOf(name))

/** What pandas and R put over their row numbers. */
export const isCorner = named(/^(|index|id|unnamed: 0)$/)

export const isIdName = (name: string | undefined): boolean =>
  /[a-z]I[Dd]$/.test(name ?? '') ||
  (named(/^(|unnamed: \d+|(.*[_ .-])?(id|idx|index|no\.?|nr\.?)|#|row|name|labels?|class|cluster|category|group)$/)(
    name,
  ) &&
    !/refractive|_?index_/i.test(name ?? ''))

/** Over a column of names, in a header whose other cells are numbers. */
export const isHeadingWord = named(
  /^(names?|id|index|labels?|samples?|series|years?|country|region|state|city|group|category|class|item|variable|key|row|subject|bins?|x)$/,
)

export const isPositionName = named(
  /^([xrtzq]|pos(ition)?s?|time|year|age|hour|day|month|bins?([_ ]?(centre|center|mid|start|edge)s?)?|cent(re|er)s?|mids?|values?|wave.*|lambda|freq(uency)?[_ ]?hz|m\/?z|ppm|energy|angle|2?theta|depth|distance|radius|size|channel|shift)([_ ].*)?$/,
)

export const isMassName = named(/^(mass|masses|weights?)([_ ](k?g|mg|t|lbs?))?$/)

export const isCountName = named(/^(counts?|n|freq(uency)?|mass|intensity|density|prob(ability)?|p|share|proportion)$/)

export const isTotalName = named(/^((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|gesamt|insgesamt|all):?$/)

export const counts = (cells: readonly string[], from: number): boolean =>
  cells.every((cell, i) => cell === String(i + from))

/** Such as 0, 1, 2 or V1, V2 or a, b, c: columns of one kind, which nobody has named. */
export function isSeries(names: readonly string[]): boolean {
  if (names.every((name, i) => name.toLowerCase() === String.fromCharCode(97 + i))) return names.length > 2
  const parts = names.map((name) => /^(\D*)(\d+)$/.exec(name))
  return parts.every((part, i) => part && part[1] === parts[0]?.[1] && Number(part[2]) === Number(parts[0][2]) + i)
}

export function isMonotone(values: Numbers): boolean {
  const direction = Math.sign(values[1] - values[0])
  for (let i = 1; i < values.length; i++) if (!(direction * (values[i] - values[i - 1]) > 0)) return false
  return values.length > 1
}

/** To within the rounding of printed numbers. Two numbers show nothing. */
export function isEven(values: Numbers): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1)
  for (let i = 1; i < values.length; i++)
    if (!(Math.abs(values[i] - values[i - 1] - step) < 0.02 * Math.abs(step))) return false
  return values.length > 2
}

export const isYear = (value: number): boolean => Number.isInteger(value) && value >= 1700 && value <= 2200
