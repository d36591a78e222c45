import { show } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { encodingOf } from '../encoding.js'

export type Vertex = readonly [x: number, y: number, z: number]

/** A surface, as flat polygons. */
export type Mesh = readonly (readonly Vertex[])[]

export interface Line {
  /** Counting from 1. */
  readonly number: number
  readonly words: readonly string[]
}

/** The lines of a text that hold anything but a # comment. A backslash at a line's end joins it to the next. */
export function* wordsByLine(bytes: Uint8Array): Generator<Line> {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes)
  let [number, pending] = [0, '']
  for (const [, line] of text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g)) {
    number++
    const joined = `${pending} ${line.replace(/#.*/, '')}`.trim()
    pending = joined.endsWith('\\') ? joined.slice(0, -1) : ''
    if (joined && !joined.endsWith('\\')) yield { number, words: joined.split(/\s+/) }
  }
}

/** The three numbers after a line's first word. */
export function vertexOf({ number, words }: Line): Vertex {
  if (words.length < 4) invalid(`line ${number}: a vertex needs three coordinates, but has ${words.length - 1}`)
  const [x, y, z] = words.slice(1, 4).map((word) => {
    if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(word) && Number.isFinite(Number(word))) return Number(word)
    return invalid(
      `line ${number}: ${show(word)} is not a finite number${word.includes(',') ? '; save it with decimal points' : ''}`,
    )
  })
  return [x, y, z]
}
