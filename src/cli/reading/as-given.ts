// What `--rho` and `--periods` make of the numbers in a file.
import { accepted, invalid } from '../../measures/errors.js'
import { namedMeasure, namedNormalize } from '../../measures/measure.js'
import { dimensionOf, type Positioned } from '../../measures/positions.js'
import { periodic } from '../../measures/support.js'
import type { InputFlags } from '../flags.js'

/** Scaled to mass 1, since a picture's brightness has no unit; or with `--rho`, as they are. */
export const massesFrom = (name: string, values: Float64Array, { rho }: InputFlags): Float64Array =>
  rho === undefined
    ? namedNormalize(name, values)
    : namedMeasure(name, { kind: 'bins', size: values.length }, values, true).masses

export function checkPeriodCount({ periods }: InputFlags, axes: number): void {
  if (periods && periods.length !== axes)
    invalid(
      `--periods has ${periods.length} entries for ${axes} ${axes === 1 ? 'axis' : 'axes'}; give each its period, or none`,
    )
}

export function bent<S extends Positioned>(support: S, flags: InputFlags): S {
  checkPeriodCount(flags, dimensionOf(support))
  return flags.periods ? accepted(periodic(support, flags.periods)) : support
}
