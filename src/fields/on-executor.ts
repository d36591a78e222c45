// Fields as an instance of `Algebra`, so that the paper's code runs on any executor.
import * as E from 'fp-ts/lib/Either.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import type { Algebra, Evaluation, PaperError } from '../algebra/algebra.js'
import type { GibbsKernel } from '../algebra/problems.js'
import type { Executor } from '../executors/executor.js'
import type { Workspace } from '../executors/workspace.js'
import { geometryOf } from '../geometry/geometry-of.js'
import { checkPositive, show, type Numbers } from '../measures/checks.js'
import { attempt, invalid, refusalOf, type Refusal } from '../measures/errors.js'
import { checkSupport, type Cloud, type Grid } from '../measures/support.js'
import { sumOver } from '../measures/vectors.js'
import { distance, fromLogs, kernel, meanLog, type Field, type Kernel } from './algebra.js'
import { fieldArithmetic } from './arithmetic.js'
import { Evaluator } from './evaluator.js'

export interface ExecutorAlgebra extends Algebra<'TaskEither', Field, Kernel, number> {
  /** The kernel of the cost ‖x − y‖² on a grid or a cloud. Unlike `gibbsKernel`, it needs no cost matrix. */
  readonly kernelOn: (support: Grid | Cloud, epsilon: number) => E.Either<Refusal, GibbsKernel<Kernel>>
}

/** Runs a piece of work on the workspace, and turns the executor's refusals into a `Left`. */
type Submit = <A>(work: () => A | Promise<A>) => TE.TaskEither<Refusal, A>

/** A caller may start several solves at once, but a workspace must not be used while one of its reads is waiting. */
function oneAtATime(): Submit {
  let last: Promise<unknown> = Promise.resolve()
  return (work) => () => {
    const result = last.then(work).then(E.right, (thrown: unknown) => E.left(refusalOf(thrown)))
    last = result.catch(() => undefined)
    return result
  }
}

const evaluationOn = (workspace: Workspace, submit: Submit): Evaluation<'TaskEither'> => ({
  fromEither: TE.fromEither,
  flatMap: (result, next) => TE.flatMap(result, next),
  chainRec: (start, step) => async () => {
    // Each loop has an evaluator of its own, so that it releases its own earlier states and nothing of another loop.
    const evaluator = new Evaluator(workspace)
    evaluator.openScope()
    for (let state = start; ;) {
      const stored = await submit(() => evaluator.keepOnly(state))()
      if (E.isLeft(stored)) return stored
      const next = await step(state)()
      if (E.isLeft(next)) return next
      if (E.isRight(next.right)) return E.right(next.right.right)
      state = next.right.left
    }
  },
})

/** The matrix is copied because the executor reads it later, when the kernel is first applied. */
function kernelOfMatrix(cost: readonly Numbers[], epsilon: number): Kernel {
  const [rows, columns] = [cost.length, cost[0].length].map((size) => ({ kind: 'bins', size }) as const)
  return kernel({ kind: 'matrix', epsilon, rows, columns, matrix: cost.map((row) => Float64Array.from(row)) })
}

const kernelOn: ExecutorAlgebra['kernelOn'] = (support, epsilon) =>
  attempt(() => {
    checkSupport('support', support)
    const K = kernel(geometryOf(support, support, { power: 2 }, checkPositive('epsilon', epsilon)))
    return { K, epsilon, rows: K.rows, columns: K.columns, isSymmetric: true }
  })

function algebraOn(workspace: Workspace, submit: Submit): ExecutorAlgebra {
  const evaluator = new Evaluator(workspace)
  return {
    ...fieldArithmetic,
    evaluation: evaluationOn(workspace, submit),
    vector: (entries) => fromLogs(Float64Array.from(entries, (entry) => Math.log(entry))),
    kernel: kernelOfMatrix,
    kernelOn,
    meanLog: (masses, x) => submit(() => evaluator.read(meanLog(masses, x))),
    distance: (x, y) => submit(() => evaluator.read(distance(x, y))),
    linearCombination: (coefficients, values) => sumOver(values.length, (i) => coefficients[i] * values[i]),
    toNumbers: (x) => submit(async () => Array.from(await evaluator.download(x), (log) => Math.exp(log))),
    toNumber: (value) => value,
  }
}

function open(executor: Executor): Workspace {
  if (typeof executor?.open !== 'function')
    invalid(`executor must be one that this package exports, such as wasm, but is ${show(executor)}`)
  return executor.open()
}

/**
 * Runs `program` with an algebra that computes on the executor, and then frees the executor's memory. So the program
 * must end with plain numbers: read each vector that it returns with `toNumbers`.
 */
export const onExecutor =
  (executor: Executor) =>
  <A, Failure = PaperError>(
    program: (algebra: ExecutorAlgebra) => TE.TaskEither<Failure, A>,
  ): TE.TaskEither<Failure | Refusal, A> =>
  async () => {
    const opened = attempt(() => open(executor))
    if (E.isLeft(opened)) return opened
    const enqueue = oneAtATime()
    let isOpen = true
    const submit: Submit = (work) =>
      enqueue(() => (isOpen ? work() : invalid('this algebra was used after its onExecutor program had ended')))
    try {
      return await program(algebraOn(opened.right, submit))()
    } finally {
      isOpen = false
      await enqueue(() => opened.right.close())()
    }
  }
