// Programs that compile against the released declarations, and so have to keep compiling. Nothing here is run.
import * as E from 'fp-ts/lib/Either.js'
import { flow, pipe } from 'fp-ts/lib/function.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import * as ot from 'debiased-sinkhorn'
import { barycenter, nonBlocking, unwrap, wasm } from 'debiased-sinkhorn'
import type { Barycenter, BarycenterOptions, Measure, Mode, Outcome, SolverError } from 'debiased-sinkhorn'

declare const onGrid: Measure<ot.Grid>
declare const onCloud: Measure<ot.Cloud>
declare const flag: boolean
const inputs = [onGrid, onGrid]
const executor = nonBlocking(wasm)

// Options of either mode.
const waiting: BarycenterOptions = { epsilon: 1, executor }
const eitherMode: BarycenterOptions<Mode> = waiting
const outcome = barycenter(inputs, eitherMode)
export const settled: Barycenter = unwrap(typeof outcome === 'function' ? await outcome() : outcome)
export interface LabelledOptions extends BarycenterOptions {
  readonly label: string
}
export const labelled = (options: LabelledOptions): Outcome<Mode, Barycenter> => barycenter(inputs, options)

// Explicit type arguments.
export const task: TaskEither<SolverError<Barycenter>, Barycenter> = barycenter<'async'>(inputs, {
  epsilon: 1,
  executor,
})
export const explicit = unwrap<Barycenter>(barycenter<'sync'>(inputs, { epsilon: 1, support: onCloud.support }))
export const instantiated: (measures: Measure[], options: BarycenterOptions<'sync'>) => Outcome<'sync', Barycenter> =
  barycenter<'sync'>

// Results assigned to the plain types.
export const plain: Barycenter = unwrap(barycenter(inputs, { epsilon: 1, proof: true }))
export const sharp: ot.SharpBarycenter = unwrap(ot.sharpBarycenter(inputs, { epsilon: 1 }))
export const exact: TaskEither<SolverError<ot.ExactBarycenter>, ot.ExactBarycenter> = ot.exactBarycenter(inputs)
export interface TimedBarycenter extends Barycenter {
  readonly seconds: number
}

// Arguments whose types are unions, and callbacks that take their types from the options.
barycenter([onGrid, onCloud], { epsilon: 1, support: onCloud.support })
barycenter(inputs, flag ? { epsilon: 1, support: onCloud.support } : { epsilon: 1, proof: true })
unwrap(barycenter(inputs, { epsilon: 1, proof: flag, onProgress: ({ reached }) => reached.toFixed() }))

// Generic wrappers.
export const inMode = <M extends Mode>(options: BarycenterOptions<M>): Outcome<M, Barycenter> =>
  barycenter(inputs, options)
export const onExecutor = <M extends Mode>(executor: ot.Executor<M>): Outcome<M, Barycenter> =>
  barycenter(inputs, { epsilon: 1, executor, proof: true })
export const withOptions = <O extends BarycenterOptions<'sync'>>(options: O): Barycenter =>
  unwrap(barycenter(inputs, options))
export const onSupport = <S extends ot.Support>(measures: Measure<S>[]): Barycenter =>
  unwrap(barycenter(measures, { epsilon: 1 }))
export const valueOf = <A>(result: E.Either<ot.Refusal, A>): A => unwrap(result)
export const ofSubtype = <R extends E.Either<ot.Refusal, number>>(result: R): number => unwrap(result)
export const wrapped: typeof barycenter = (measures, options) => barycenter(measures, options)

// Functions as values, and types derived from them.
export const asValue: (measures: Measure[], options: BarycenterOptions<'sync'>) => Outcome<'sync', Barycenter> =
  barycenter
export const solvers = [barycenter, ot.sharpBarycenter] as const
export const piped: number = pipe(barycenter(inputs, { epsilon: 1 }), unwrap).gap
export const composed: ot.Grid = flow(ot.grid, unwrap)([[0, 1]])
export const mapped: ot.Grid[] = [ot.grid([[0, 1]])].map(unwrap)
export const chained: number = (await task().then(unwrap)).gap
export const returned: ReturnType<typeof barycenter> = flag ? task : E.right(plain)
export const returnedInMode: ReturnType<typeof barycenter<'sync'>> = E.right(plain)
export const returnedExactly: ReturnType<typeof ot.exactBarycenter> = exact
export const exactOptions: Parameters<typeof ot.exactBarycenter>[1] = {} as ot.ExactBarycenterOptions
export const parameters: Parameters<typeof barycenter> = [[onGrid, onCloud], waiting]
export const tagOf = (result: Parameters<typeof unwrap>[0]): string => result._tag

// A result that is fed back in a loop.
let warmStart: Barycenter | undefined
for (const epsilon of [1, 0.5]) warmStart = unwrap(barycenter(inputs, { epsilon, warmStart }))

// Mistakes that are compile errors.
// @ts-expect-error: the option is misspelt
barycenter(inputs, { epsilon: 1, tolerence: 1 })
// @ts-expect-error: epsilon is missing
barycenter(inputs, { proof: true })
// @ts-expect-error: the task has not been run
unwrap(barycenter(inputs, { epsilon: 1, executor }))
// @ts-expect-error: the exact solvers always return a task
unwrap(ot.exactBarycenter(inputs))
// @ts-expect-error: the outcome may be a task
E.isRight(outcome)
