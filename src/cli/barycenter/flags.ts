import { InvalidArgumentError } from 'commander'
import type { BarycenterMethod } from '../../dispatch/methods.js'
import type { BackgroundChoice } from '../../pictures/ink.js'
import { fromHex } from '../../pictures/pixels.js'
import type { Size } from '../../pictures/resample.js'
import { wholeNumber } from '../flags.js'
import type { FreeSupportFlags } from '../free-support.js'
import type { ProofFlags } from '../proof-files.js'

export interface Flags extends FreeSupportFlags, ProofFlags {
  readonly method: BarycenterMethod
  readonly background?: BackgroundChoice
  readonly size?: Size
}

export function background(text: string): BackgroundChoice {
  if (text === 'auto' || text === 'none') return text
  const hex = { black: '000000', white: 'ffffff' }[text] ?? /^#?([\da-f]{6})$/i.exec(text)?.[1]
  if (typeof hex === 'string') return fromHex(`#${hex}`)
  throw new InvalidArgumentError('Write auto, none, black, white, or a colour such as f0e8d0.')
}

/** A picture's size is written with its width first, and its shape has its rows first. */
export function size(text: string): Size {
  const lengths = text.split(/[x×]/i)
  if (lengths.length > 2)
    throw new InvalidArgumentError('Write the longest side, as in 256, or width and height, as in 320x240.')
  return lengths.length === 1 ? wholeNumber(2)(text) : lengths.map(wholeNumber(1)).reverse()
}
