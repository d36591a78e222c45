// Results, written in the checker's format.
import type { Cost } from '../../geometry/cost.js'
import type { Numbers } from '../../measures/checks.js'
import type { Measure } from '../../measures/measure.js'
import { pointOf } from '../../measures/positions.js'
import { periodsOf, sameSupport, sizeOf, type Support } from '../../measures/support.js'
import {
  conditionOf,
  FORMAT,
  VERSION,
  type Logs,
  type Proof,
  type ProofProblem,
  type Witness,
} from '../../proof/format.js'

export interface ProofOption {
  /** Whether the result also holds a `proof`, which `verify` checks without trusting any solver. */
  readonly proof?: boolean
}

/** What every result with a bound may hold. */
export interface Provable {
  /** With `proof: true`. */
  readonly proof?: Proof
  /** If the cost forbids moves: the least entry that was treated as forbidden. */
  readonly forbiddenFrom?: number
  /**
   * Present only if the bounds do not hold for the problem as given: what they rest on, in words. That happens where
   * the masses balance only to their round-off, so that no plan avoids the forbidden moves.
   */
  readonly assumptions?: readonly string[]
}

/** Which entries of a cost were treated as forbidden, and by how much in L1 the masses had to change for a plan to avoid them. */
export interface Avoidance {
  readonly forbiddenFrom?: number
  readonly massChange?: number
}

/** What a result says of its forbidden moves. */
export const avoidanceOf = ({ forbiddenFrom, massChange }: Avoidance): Omit<Provable, 'proof'> => ({
  ...(forbiddenFrom !== undefined && { forbiddenFrom }),
  ...(massChange && { assumptions: [conditionOf(massChange)] }),
})

/** JSON has no −∞. */
export const asLogs = (logs: Numbers): Logs => Array.from(logs, (log) => (log > -Infinity ? log : null))

const positionsOf = (support: Support) => ({
  ...(support.kind === 'cloud'
    ? { points: Array.from({ length: sizeOf(support) }, (_, cell) => pointOf(support, cell)) }
    : { axes: support.kind === 'grid' ? support.axes.map((axis) => Array.from(axis)) : [] }),
  ...(periodsOf(support) && { periods: periodsOf(support) }),
})

export interface Statement extends Pick<ProofProblem, 'task' | 'method' | 'damping' | 'reference' | 'epsilon' | 'rho'> {
  readonly measures: readonly Measure[]
  /** Of the barycenter, or of the second measure. */
  readonly support: Support
  /** As the caller gave it. */
  readonly cost?: Cost
  readonly weights?: Numbers
}

export function problemOf({
  measures,
  support,
  cost = { power: 2 },
  weights,
  damping,
  rho,
  ...names
}: Statement): ProofProblem {
  const supports = measures.map((input) => (sameSupport(input.support, support) ? null : positionsOf(input.support)))
  const entriesOf = (row: Numbers) => Array.from(row, (entry) => (entry === Infinity ? ('Infinity' as const) : entry))
  return {
    ...names,
    ...(damping ? { damping } : {}),
    ...(rho ? { rho } : {}),
    ...('matrix' in cost
      ? { support: { cost: Array.from(cost.matrix, entriesOf) } }
      : {
          support: positionsOf(support),
          ...(supports.some(Boolean) && { supports }),
          ...(cost.power !== 2 && cost),
        }),
    measures: Array.from(measures, ({ masses }) => Array.from(masses)),
    ...(weights && { weights: Array.from(weights) }),
  }
}

export const withForbiddenFrom = (witness: Witness, forbiddenFrom = Infinity): Witness =>
  forbiddenFrom < Infinity ? { ...witness, forbiddenFrom } : witness

/** The last fields of a result. `witness` is there if a proof was asked for. */
export function provable(
  statement: Statement,
  answer: number | Numbers,
  witness: Witness | undefined,
  avoidance: Avoidance = {},
): Provable {
  const proof: Proof | undefined = witness && {
    format: FORMAT,
    version: VERSION,
    problem: problemOf(statement),
    answer: typeof answer === 'number' ? answer : Array.from(answer),
    witness: withForbiddenFrom(witness, avoidance.forbiddenFrom),
  }
  return { ...(proof && { proof }), ...avoidanceOf(avoidance) }
}
