import { createHash } from 'node:crypto'
import type { Mutant } from './mutant.js'

/**
 * The `count` faults whose names hash lowest with this seed. A fault's rank depends on nothing but its own name, so
 * editing or reordering faults leaves the sample as it is, and adding or removing one changes at most one member.
 */
export function sampleOf(mutants: readonly Mutant[], count: number, seed: number): Mutant[] {
  const rank = ({ fault }: Mutant) => createHash('sha256').update(`${seed} ${fault}`).digest().readUIntBE(0, 6)
  return mutants.toSorted((x, y) => rank(x) - rank(y)).slice(0, count)
}
