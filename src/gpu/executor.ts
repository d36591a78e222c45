import type { Executor } from '../executors/executor.js'
import { show } from '../measures/checks.js'
import { invalid } from '../measures/errors.js'
import { checkKnownAnswers } from './known-answers.js'
import { Pipelines } from './pipelines.js'
import { Queue } from './queue.js'
import { GpuWorkspace } from './workspace.js'

/** Five times the rounding of one marginal. */
const FINEST_TOLERANCE = 1e-5
/** WebGPU does not tell how much memory a device has. This is 8 GiB; a device with less reports that it ran out. */
const CAPACITY = 2 ** 30

/**
 * Runs the solvers on a GPU, in float32 with an exponent of its own. They then answer with a `TaskEither`.
 * Keep the executor for as long as the device: it holds the compiled shaders, and tests the device once.
 */
export function webgpu(device: GPUDevice): Executor<'async'> {
  const pipelines = new Pipelines(device)
  let check: Promise<void> | undefined
  // Only a pass is kept: the device may have been short of memory.
  const checkDevice = () =>
    (check ??= checkKnownAnswers(new GpuWorkspace(new Queue(device, pipelines))).catch((thrown: unknown) => {
      check = undefined
      throw thrown
    }))
  return {
    name: 'webgpu',
    mode: 'async',
    capacity: CAPACITY,
    finestTolerance: FINEST_TOLERANCE,
    open() {
      if (typeof device?.createBuffer !== 'function') invalid(`webgpu takes a GPUDevice, but was given ${show(device)}`)
      return new GpuWorkspace(new Queue(device, pipelines, checkDevice))
    },
  }
}
