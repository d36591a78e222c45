// Files to measures on one grid.
import { describeShape, type NdArray } from '../io/array.js'
import { about, readArray } from '../io/files.js'
import { accepted, invalid } from '../measures/errors.js'
import { namedNormalize, type Measure } from '../measures/measure.js'
import { indexAlong } from '../measures/positions.js'
import { regularGrid, type Grid } from '../measures/support.js'
import { productOf } from '../measures/vectors.js'
import type { InputFlags } from './flags.js'
import { complain, type Terminal } from './terminal.js'

/** One measure's worth of a file. */
export interface Layer extends NdArray {
  readonly name: string
}

export function readLayers(terminal: Terminal, path: string, flags: InputFlags, stackFlag = '--stack'): Layer[] {
  const { shape, values, kind, hint, arrays } = readArray(path, flags)
  if (hint) complain(terminal, `${path}: ${hint}`)
  if (!flags.stack) {
    if (arrays)
      invalid(
        `${path} holds ${arrays.length} arrays (${arrays.join(', ')}); add ${stackFlag} to take each as a measure, or save one a file`,
      )
    // A table of one row or one column is a list.
    return [{ name: path, shape: kind === 'table' && shape.includes(1) ? [values.length] : shape, values }]
  }
  if (shape.length < 2 || kind === 'image') {
    invalid(
      `${stackFlag} needs a first axis that lists measures, but ${path} is one ${kind === 'image' ? 'image' : `list of ${shape[0]}`}`,
    )
  }
  const size = productOf(shape.slice(1))
  return Array.from({ length: shape[0] }, (_, k) => ({
    name: `${path}[${k}]`,
    shape: shape.slice(1),
    values: values.subarray(k * size, (k + 1) * size),
  }))
}

export function checkMasses({ name, shape, values }: Layer): void {
  const bad = values.findIndex((value) => !(value >= 0 && value < Infinity))
  if (bad >= 0) {
    const position = shape.map((_, axis) => indexAlong(shape, axis)(bad)).join(', ')
    invalid(
      `${name}: the value at [${position}], counting from 0, is ${values[bad]}; a mass must be finite and not negative`,
    )
  }
}

function massesOf(layer: Layer): Float64Array {
  checkMasses(layer)
  return about(layer.name, () => namedNormalize('it', layer.values))
}

/** Each scaled to mass 1, since a picture's brightness has no unit. */
export function measuresOf(layers: readonly Layer[], { extents }: InputFlags, mayBeClouds = false): Measure<Grid>[] {
  const [{ name, shape }] = layers
  const spanned = (lengths: readonly number[]) => describeShape(lengths.filter((length) => length > 1))
  const odd = layers.find(
    (layer) =>
      spanned(layer.shape) !== spanned(shape) ||
      (layer.shape.length === shape.length && describeShape(layer.shape) !== describeShape(shape)),
  )
  if (odd) {
    const sizes = `${name} is ${describeShape(shape)} but ${odd.name} is ${describeShape(odd.shape)}`
    const areClouds =
      mayBeClouds && [shape, odd.shape].every((lengths) => lengths.length === 2 && lengths[1] === shape[1])
    invalid(`${sizes}; all must have one size${areClouds ? ', unless they are clouds, for --points' : ''}`)
  }
  if (extents && extents.length !== 1 && extents.length !== shape.length) {
    invalid(
      `--extents has ${extents.length} pairs, but ${name} has ${shape.length} axes; give one pair, or one an axis`,
    )
  }
  const support = accepted(regularGrid(shape, extents && shape.map((_, axis) => extents[axis % extents.length])))
  return layers.map((layer) => ({ support, masses: massesOf(layer) }))
}
