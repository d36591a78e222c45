import type { Executor } from './executor.js'

/**
 * About one frame of a screen. Longer slices make a page less responsive, and shorter ones spend more time on yielding.
 */
const SLICE_MILLISECONDS = 16

/**
 * The same executor, but it hands the event loop a turn every few milliseconds, so that timers, signals and a page
 * stay alive and an `AbortSignal` can fire. Solvers then answer with a `TaskEither`.
 */
export const nonBlocking = (executor: Executor): Executor<'async'> => ({
  ...executor,
  mode: 'async',
  open() {
    const workspace = executor.open()
    const read = workspace.read.bind(workspace)
    let sliceStart = performance.now()
    workspace.read = (scalars) => {
      if (performance.now() - sliceStart < SLICE_MILLISECONDS) return read(scalars)
      return new Promise((resume) =>
        typeof setImmediate === 'function' ? setImmediate(resume) : setTimeout(resume),
      ).then(() => {
        sliceStart = performance.now()
        return read(scalars)
      })
    }
    return workspace
  },
})
