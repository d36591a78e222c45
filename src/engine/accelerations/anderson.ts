// Anderson's acceleration (1965) in log a: the mixture of the last sweeps whose residuals cancel best. A sweep reads one
// list of inner products and nothing else, so on a small plan it costs a quarter of one of L-BFGS. It has no safeguard:
// the caller must assess where it ends.
import { dots, monomial, over, type Factor, type Field } from '../../fields/algebra.js'
import { done, loop, read, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iteration, Sweep } from '../transport/plan.js'

/** Sweeps that are mixed. */
export const MEMORY = 16
/** Sweeps with no new least residual after which it gives up. */
const PATIENCE = 20
/** Added to the unit diagonal of the residuals' inner products, in roundings. */
const RIDGE = 1e5

/** One plan to solve, with the run that counts its sweeps. */
export interface SolverState {
  readonly run: Run
  readonly iteration: Iteration
  /** It ends at a residual of this root mean square, which is about the most that the marginal's L1 error can be. */
  readonly goal: number
}

interface Mixing {
  readonly a: Field
  /** Of the sweeps in memory, oldest first: the plain step's result, and that over the sweep's own a. */
  readonly nexts: readonly Field[]
  readonly residuals: readonly Field[]
  /** Each residual's inner products with all that were in memory then, ending with its own. */
  readonly products: Products
  readonly least: number
  readonly idle: number
}

type Products = readonly (readonly number[])[]

/** Where a course has ended: a, and Kᵀa. */
export interface Ending {
  readonly a: Field
  readonly pushed: Field
}

const factor = new Float64Array(MEMORY * MEMORY)

/** The shares, of sum 1, that give the least mixture of the residuals. By Cholesky's method, and NaN if that fails. */
function sharesOf(products: Products, ridge: number): number[] {
  const count = products.length
  const shares: number[] = []
  for (let i = 0; i < count; i++) {
    const [own, row] = [products[i], i * MEMORY]
    const first = own.length - 1 - i
    let share = 1
    for (let j = 0; j < i; j++) {
      let rest = own[first + j]
      for (let k = 0; k < j; k++) rest -= factor[row + k] * factor[j * MEMORY + k]
      share -= (factor[row + j] = rest * factor[j * MEMORY + j]) * shares[j]
    }
    let pivot = own[first + i] * (1 + ridge)
    for (let k = 0; k < i; k++) pivot -= factor[row + k] * factor[row + k]
    shares.push(share * (factor[row + i] = 1 / Math.sqrt(pivot)))
  }
  let total = 0
  for (let i = count - 1; i >= 0; i--) {
    for (let j = i + 1; j < count; j++) shares[i] -= factor[j * MEMORY + i] * shares[j]
    total += shares[i] *= factor[i * MEMORY + i]
  }
  for (let i = 0; i < count; i++) shares[i] /= total
  return shares
}

function advance({ run, goal }: SolverState, last: Mixing, sweep: Sweep, residuals: Field[], latest: number[]) {
  const size = Math.sqrt(latest[latest.length - 1])
  const idle = size < 0.9 * last.least ? 0 : last.idle + 1
  run.countSweep()
  const ending: Ending = { a: last.a, pushed: sweep.pushed[0] }
  if (!(size > goal) || idle > PATIENCE || run.stopped) return ending
  const [nexts, products] = [kept(last.nexts, sweep.next[0]), kept(last.products, latest)]
  const shares = sharesOf(products, Math.min(RIDGE * run.arithmetic.precision, 1e-4))
  if (!Number.isFinite(shares[0])) return ending
  const a = monomial(nexts.map((next, i): Factor => [next, shares[i]]))
  return { a, nexts, residuals, products, least: idle ? last.least : size, idle }
}

function kept<A>(memory: readonly A[], latest: A): A[] {
  const all = memory.slice(memory.length === MEMORY ? 1 : 0)
  all.push(latest)
  return all
}

type State = readonly (Mixing | Ending)[]

function* step(run: Run, courses: readonly SolverState[], state: State): Steps<Next<State, readonly Ending[]>> {
  const looks = state.map((last, k) => {
    if ('pushed' in last) return undefined
    const { iteration } = courses[k]
    const sweep = iteration.sweep([last.a])
    const residual = over(sweep.next[0], last.a)
    const residuals = kept(last.residuals, residual)
    const fields = [last.a, sweep.pushed[0], sweep.next[0], residual]
    return { sweep, residuals, fields, products: dots(iteration.plans[0].masses, residual, residuals) }
  })
  if (!looks.some(Boolean)) return done(state as readonly Ending[])
  const products = yield* read(
    run,
    looks.map((look) => look?.products),
    looks.map((look) => look?.fields),
  )
  return looks.map((look, k) =>
    look ? advance(courses[k], state[k] as Mixing, look.sweep, look.residuals, products[k] ?? []) : state[k],
  )
}

/** Sweeps single plans from potentials of 0, side by side, so that one read serves them all. */
export const anderson = (run: Run, courses: readonly SolverState[]): Steps<readonly Ending[]> =>
  loop(
    run,
    (): State =>
      courses.map(({ iteration }) => ({
        a: iteration.plans[0].masses,
        nexts: [],
        residuals: [],
        products: [],
        least: Infinity,
        idle: 0,
      })),
    (state) => step(run, courses, state),
  )
