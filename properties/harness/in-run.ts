import { drive } from '../../src/engine/run/driver.js'

/** Runs a generator of the solvers' own on an executor, and gives whatever it returns as a `Right`. */
export const inRun = (
  steps,
  { tolerance = 1, defaultTolerance = undefined, keepsWitness = false, ...execution } = {},
) =>
  drive(execution, () => ({
    tolerance,
    defaultTolerance,
    keepsWitness,
    numbers: 0,
    *solve(run) {
      return { result: yield* steps(run), reached: 0 }
    },
  }))
