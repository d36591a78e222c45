import type { Workspace } from './workspace.js'

/** Up to this |power · log(y / x)|, the first four cumulants give a power mean better than its formula does. */
export const seriesLimit = (precision: number): number => precision ** 0.2

/** The most by which `powerMean` gets a logarithm wrong, if its operands' are this large and differ by this much. */
export const powerMeanError = (
  on: Pick<Workspace, 'precision' | 'rounding'>,
  power: number,
  magnitude: number,
  difference: number,
): number =>
  on.rounding(magnitude) +
  4 * on.precision * difference +
  on.rounding(0) * Math.min(1 / power, difference / seriesLimit(on.precision))
