import type { Pixels } from '../pictures/pixels.js'

/** Where the cells of one axis lie, in the file's order: rising or falling. */
export interface Axis {
  readonly name?: string
  readonly positions: Float64Array
}

/** Numbers with a shape, the last axis fastest. */
export interface NdArray {
  readonly shape: readonly number[]
  readonly values: Float64Array
  /** A table's column names, if it has a header. */
  readonly names?: readonly string[]
  /** What the rows are called, if they have names and no positions. */
  readonly labels?: readonly string[]
  /** For each axis that has positions. */
  readonly axes?: readonly (Axis | undefined)[]
  /** From a voxel's indices to its place, if that is more than `axes` can say. */
  readonly affine?: readonly (readonly number[])[]
}

/** What a file holds. */
export interface Contents extends NdArray {
  /** The names of the arrays along the first axis, if the file holds several. */
  readonly arrays?: readonly string[]
  /** The axis that lists measures, if the file itself shows that. */
  readonly lists?: 'rows' | 'columns'
  /** In a cloud, the column of masses. */
  readonly massColumn?: number
  /** How it was read, in a few words each. */
  readonly reading?: readonly string[]
  /** What the user should hear, though the file was read. */
  readonly notes?: readonly string[]
}

export interface Picture {
  readonly pixels: Pixels
}

export const COMMAS = ['separator', 'decimal', 'thousands'] as const

/** Whatever is left out is judged by the look, and refused if two readings remain. */
export interface ReadOptions {
  /** For images: dark is mass. */
  readonly invert?: boolean
  /** For tables: whether the first row holds names, whether the first column does, and whether it holds positions. */
  readonly header?: boolean
  readonly index?: boolean
  readonly positions?: boolean
  /** Whether a row or a column that is called a total is one. */
  readonly totals?: boolean
  readonly comma?: (typeof COMMAS)[number]
  /** Names, or numbers from 1. */
  readonly columns?: readonly string[]
  readonly sheet?: string
  readonly missingAsZero?: boolean
  readonly skipEmpty?: boolean
  /** What the rows are: measures, or points whose masses are in the column `mass`. Or the columns are measures. */
  readonly stack?: boolean
  readonly points?: boolean
  readonly mass?: string
  readonly byColumn?: boolean
  /** The numbers are costs, so they may be infinite, and no column holds positions. */
  readonly isCost?: boolean
  /** Gets an array's shape from its header, so that it can refuse one that is too large before it is unpacked. */
  readonly admit?: (shape: readonly number[]) => void
}

export const describeShape = (shape: readonly number[]): string => shape.join('×')

/** Words from a file, cut short for a message. */
export const quoted = (text: string): string => `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`

/** The first few of many. */
export const listed = (names: readonly string[]): string =>
  names.length > 4 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ')
