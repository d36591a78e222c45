import { refuse, type Refusal } from '../measures/errors.js'
import { MAP_READ, Usage } from './flags.js'

const FILTERS = ['validation', 'internal', 'out-of-memory'] as const

const lost = (cause: unknown): Refusal => ({
  kind: 'ExecutorFailed',
  message: `the GPU device was lost; request a new one (${String(cause)})`,
})

const reported = (filter: GPUErrorFilter, { message }: GPUError): Refusal =>
  filter === 'out-of-memory'
    ? { kind: 'TooLarge', message: `the GPU ran out of memory; use fewer cells or the wasm executor (${message})` }
    : { kind: 'ExecutorFailed', message: `WebGPU raised a ${filter} error: ${message}` }

/** WebGPU reports faults later, and carries on with garbage. This gathers them for the next read-back to raise. */
export class Faults {
  private pending: Promise<void>[] = []
  private first: Refusal | undefined

  /** `checkDevice` must pass before any number is believed. */
  constructor(
    private readonly device: GPUDevice,
    private readonly checkDevice?: () => Promise<void>,
  ) {}

  /** `calls` must not wait: the error scopes are the device's, and other solves share it. */
  watching<A>(calls: () => A): A {
    for (const filter of FILTERS) this.device.pushErrorScope(filter)
    try {
      return calls()
    } finally {
      for (const filter of FILTERS.toReversed()) {
        this.after(this.device.popErrorScope(), (error) => {
          if (error) this.first ??= reported(filter, error)
        })
      }
    }
  }

  /** Something that the next `raise` waits for. WebGPU breaks such a promise only when the device has gone. */
  after<A>(promise: Promise<A>, then: (value: A) => void): void {
    this.pending.push(promise.then(then).catch((cause) => void (this.first ??= lost(cause))))
  }

  async raise(): Promise<void> {
    for (const promise of this.pending.splice(0)) await promise
    if (!this.first) return this.checkDevice?.()
    const { kind, message } = (this.first.kind === 'ExecutorFailed' && (await this.loss())) || this.first
    refuse(kind, message)
  }

  /** Firefox reports validation errors on a lost device, before it settles `device.lost`. Any other maps a new buffer. */
  private async loss(): Promise<Refusal | undefined> {
    const buffer = this.watching(() => this.device.createBuffer({ size: 4, usage: Usage.mapRead }))
    return this.watching(() => buffer.mapAsync(MAP_READ))
      .then(() => undefined, lost)
      .finally(() => buffer.destroy())
  }
}
