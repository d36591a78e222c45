/** The last time that an error halved, or was found not to. */
export interface Mark {
  readonly error: number
  readonly steps: number
  readonly hasStalled: boolean
}

export const UNMARKED: Mark = { error: Infinity, steps: 0, hasStalled: false }

/** An error has stalled if it has not halved while the count of steps grew by a factor and a margin. */
export const watching =
  (factor: number, margin: number) =>
  (mark: Mark, error: number, steps: number): Mark => {
    if (error < mark.error / 2) return { error, steps, hasStalled: false }
    return steps >= mark.steps * factor + margin ? { error, steps, hasStalled: true } : { ...mark, hasStalled: false }
  }
