import type fc from 'fast-check'
import type { Lab } from './lab.js'

/** Holds errors against what is allowed for them, and remembers the one that came nearest. */
export class Judge {
  checks = 0
  worst = { error: 0, allowed: 1, share: 0 }

  /** How many cases had each trait. */
  readonly tally = new Map<string, number>()

  count(...traits: string[]) {
    for (const trait of traits) this.tally.set(trait, (this.tally.get(trait) ?? 0) + 1)
  }

  /** `error` may be negative: an inequality with room to spare. */
  atMost(what: string, error: number, allowed: number) {
    this.checks++
    if (!(error <= allowed && allowed < Infinity))
      throw new Error(`${what}: the error is ${error}, and ${allowed} is allowed`)
    if (error > 0 && error / allowed > this.worst.share) this.worst = { error, allowed, share: error / allowed }
  }

  near(what: string, actual: number, expected: number, allowed: number) {
    this.atMost(`${what} is ${actual}, not ${expected}`, Math.abs(actual - expected), allowed)
  }

  holds(what: string, condition: boolean) {
    this.atMost(what, condition ? 0 : 1, 0)
  }
}

export interface Claim<T = unknown> {
  /** What is claimed, in one line. */
  readonly says: string
  /** Cases in an ordinary run. */
  readonly runs: number
  /** Skipped on an executor in float32. */
  readonly needsFloat64?: boolean
  /** The least and the greatest share of the cases that may have a trait, in a run of the ordinary size or more. */
  readonly shares?: Readonly<Record<string, readonly [number, number]>>
  readonly input: fc.Arbitrary<T>
  check(input: T, judge: Judge, lab: Lab): Promise<void> | void
}

export const claim = <T>(definition: Claim<T>) => definition
