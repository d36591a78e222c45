// `barycenter` keeps to the paper's definitions. `average` chooses for the user. They differ in nothing else.
import type { BarycenterMethod } from '../../dispatch/methods.js'
import type { Measure } from '../../measures/measure.js'
import { shapeOf, type Grid } from '../../measures/support.js'
import { productOf, sum, sumOver } from '../../measures/vectors.js'
import type { BackgroundChoice } from '../../pictures/ink.js'
import { longestSpan } from '../settings.js'

export interface Defaults {
  readonly damping: Partial<Record<BarycenterMethod, number>>
  /** √ε, if it comes from the data. */
  readonly blur?: (measures: readonly Measure<Grid>[], support: Grid) => number
  readonly background?: BackgroundChoice
  /** Larger pictures are scaled down to this longest side. */
  readonly longestSide?: { readonly ofOne: number; readonly ofFrames: number }
}

/** ∫ |∇α|. Its inverse is about half the width of a stroke, of a shape or of a spectral line. */
function totalVariation({ support: { axes }, masses }: Measure<Grid>): number {
  const strides = axes.map((_, a) => productOf(axes.slice(a + 1).map((axis) => axis.length)))
  return sumOver(masses.length, (cell) => {
    let square = 0
    for (let a = 0; a < axes.length; a++) {
      const i = Math.floor(cell / strides[a]) % axes[a].length
      if (i + 1 < axes[a].length)
        square += ((masses[cell + strides[a]] - masses[cell]) / (axes[a][i + 1] - axes[a][i])) ** 2
    }
    return Math.sqrt(square)
  })
}

/** Of the longest side. At this √ε, which is ε = 0.0005, plain shapes come out true. */
const WIDEST = Math.sqrt(0.0005)
/** √ε times the total variation. The blur then moves about 0.04 of the mass. */
const DETAIL = 0.35
/** In cells. With less, mass moves by whole cells, and the grid shows. */
const FINEST = 1.5
/** Of the longest side, by the number of axes. With less, a picture or a volume takes too many sweeps. */
const QUICKEST = [1 / 5000, 1 / 100, 1 / 45]

function blurFor(measures: readonly Measure<Grid>[], support: Grid): number {
  const span = longestSpan(measures) || 1
  const long = support.axes.filter((axis) => axis.length > 1)
  const cell = Math.max(0, ...long.map((axis) => (axis[axis.length - 1] - axis[0]) / (axis.length - 1)))
  const wanted = measures.reduce(
    (least, input) => Math.min(least, (DETAIL * sum(input.masses)) / totalVariation(input)),
    WIDEST * span,
  )
  const dimension = Math.max(1, shapeOf(support).filter((length) => length > 1).length)
  return Math.max(wanted, FINEST * cell, span * QUICKEST[Math.min(dimension, 3) - 1])
}

export const OF_BARYCENTER: Defaults = { damping: {} }

export const OF_AVERAGE: Defaults = {
  // For `product`, ½ is the damping that undoes its shrinking (Chizat 2023).
  damping: { debiased: 0.03, product: 0.5 },
  blur: blurFor,
  background: 'auto',
  longestSide: { ofOne: 384, ofFrames: 256 },
}
