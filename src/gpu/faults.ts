import { refuse, type Refusal } from '../measures/errors.js'

/** WebGPU reports faults later, and carries on with garbage. This gathers them for the next read-back to raise. */
export class Faults {
  private pending: Promise<void>[] = []
  private first: Refusal | undefined

  constructor(private readonly device: GPUDevice) {}

  /** `calls` must not wait: the error scopes are the device's, and other solves share it. */
  watching<A>(calls: () => A): A {
    const filters = ['validation', 'internal', 'out-of-memory'] as const
    for (const filter of filters) this.device.pushErrorScope(filter)
    try {
      return calls()
    } finally {
      for (const filter of filters.toReversed()) {
        this.after(this.device.popErrorScope(), (error) => {
          if (!error) return
          this.first ??=
            filter === 'out-of-memory'
              ? {
                  kind: 'TooLarge',
                  message: `the GPU ran out of memory; use fewer cells or the wasm executor (${error.message})`,
                }
              : { kind: 'ExecutorFailed', message: `WebGPU raised a ${filter} error: ${error.message}` }
        })
      }
    }
  }

  /** Something that the next `raise` waits for. WebGPU breaks such a promise only when the device has gone. */
  after<A>(promise: Promise<A>, then: (value: A) => void): void {
    const lose = (cause: unknown) => {
      this.first ??= {
        kind: 'ExecutorFailed',
        message: `the GPU device was lost; request a new one (${String(cause)})`,
      }
    }
    this.pending.push(promise.then(then).catch(lose))
  }

  async raise(): Promise<void> {
    for (const promise of this.pending.splice(0)) await promise
    if (this.first) refuse(this.first.kind, this.first.message)
  }
}
