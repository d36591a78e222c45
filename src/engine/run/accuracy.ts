export interface Accuracy {
  /** The tolerance that a result is proved to meet. */
  readonly reached: number
  /** The part of that which is rounding, or an error so small that it may be. */
  readonly roundOff: number
  /** The part of the round-off term that would stay if no error could be measured at all. Default: all of it. */
  readonly floor?: number
}

/** The accuracy of several things that one tolerance covers. */
export const worstOf = (parts: readonly Accuracy[]): Accuracy => ({
  reached: Math.max(...parts.map(({ reached }) => reached)),
  roundOff: Math.max(...parts.map(({ roundOff }) => roundOff)),
  floor: Math.max(...parts.map(({ roundOff, floor = roundOff }) => floor)),
})

/** A result within this many times its round-off term is as good as rounding lets it be. */
export const ROUND_OFF_REACH = 4

/** Round-off is usually about this share of its bound. It steers a solve that is refined afterwards, and proves nothing. */
export const LIKELY_ROUND_OFF = 1 / 32
