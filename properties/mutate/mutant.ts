// A mathematical fault is one edit of one file. Line breaks and indentation in `from` match any.

export interface Mutant {
  readonly fault: string
  /** Under src. */
  readonly file: string
  readonly from: string
  readonly to: string
}

export const inFile = (file: string, edits: [fault: string, from: string, to: string][]): Mutant[] =>
  edits.map(([fault, from, to]) => ({ fault, file, from, to }))

/** The source with the fault in it. Throws unless the edit has exactly one place. */
export function mutated(source: string, { fault, file, from, to }: Mutant): string {
  const pattern = new RegExp(from.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/\s+/g, '\\s+'), 'g')
  const places = source.match(pattern)?.length ?? 0
  if (places !== 1) throw new Error(`"${fault}" fits ${places} places in ${file}`)
  return source.replace(pattern, () => to)
}
