/** Numbers with a shape, the last axis fastest. */
export interface NdArray {
  readonly shape: readonly number[]
  readonly values: Float64Array
  /** A table's column names, if it has a header. */
  readonly names?: readonly string[]
}

/** What a file holds. */
export interface Contents extends NdArray {
  /** The names of the arrays along the first axis, if the file holds several. */
  readonly arrays?: readonly string[]
  /** Something that the user should hear, though the file was read. */
  readonly hint?: string
}

export interface ReadOptions {
  /** For images: dark is mass. */
  readonly invert?: boolean
  /** For tables: whether the first row holds names, and whether the first column does. Default: judge by the look. */
  readonly header?: boolean
  readonly index?: boolean
}

export const describeShape = (shape: readonly number[]): string => shape.join('×')
