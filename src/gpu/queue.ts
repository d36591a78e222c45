import { Buffers, type Block } from './buffers.js'
import { Faults } from './faults.js'
import { MAP_READ, Usage } from './flags.js'
import type { Pipelines } from './pipelines.js'
import { INPUTS, threadsFor } from './wgsl/prelude.js'

/** The default alignment of a uniform's offset. */
const PARAMETER_BYTES = 256
const WORDS = 8
const MAX_DISPATCHES = 4096
const MAX_GROUPS_ACROSS = 65_535
/** Bind groups of freed buffers linger, so the cache starts afresh at this size. */
const MAX_BIND_GROUPS = 8192

export interface Dispatch {
  readonly code: string
  readonly groups: number
  /** In each group. */
  readonly threads: number
  readonly out: Block
  /** A gap is bound to a dummy. */
  readonly inputs: readonly (Block | undefined)[]
  readonly words: readonly number[]
  readonly floats?: readonly number[]
}

/** One thread for each item. */
export function spreadOver(items: number): Pick<Dispatch, 'groups' | 'threads'> {
  const threads = threadsFor(items)
  return { threads, groups: Math.ceil(items / threads) }
}

/** Collects dispatches, and submits them together when something has to come back. */
export class Queue {
  readonly faults: Faults
  readonly buffers: Buffers
  private readonly parameters: Block
  private readonly dummy: Block
  private readonly bindGroups = new Map<string, GPUBindGroup>()
  private waiting: Dispatch[] = []

  constructor(
    private readonly device: GPUDevice,
    private readonly pipelines: Pipelines,
  ) {
    this.faults = new Faults(device)
    this.buffers = new Buffers(device, this.faults)
    this.parameters = this.buffers.create(MAX_DISPATCHES * PARAMETER_BYTES, Usage.uniform | Usage.copyTo)
    this.dummy = this.buffers.create(16)
  }

  dispatch(dispatch: Dispatch): void {
    if (this.waiting.length === MAX_DISPATCHES) this.submit()
    this.waiting.push(dispatch)
  }

  /** Submits what waits. `use` gets the block's first bytes, at the latest when `faults.raise` resolves. */
  fetch(block: Block, bytes: number, use: (data: ArrayBuffer) => void): void {
    const staging = this.buffers.create(bytes, Usage.mapRead | Usage.copyTo)
    this.submit((encoder) => encoder.copyBufferToBuffer(block.buffer, 0, staging.buffer, 0, bytes))
    this.faults.after(
      this.faults.watching(() => staging.buffer.mapAsync(MAP_READ)),
      () => {
        use(staging.buffer.getMappedRange())
        this.buffers.destroy(staging)
      },
    )
  }

  private submit(finish?: (encoder: GPUCommandEncoder) => void): void {
    const { device } = this
    const dispatches = this.waiting.splice(0)
    const data = new ArrayBuffer(dispatches.length * PARAMETER_BYTES)
    const [words, floats] = [new Int32Array(data), new Float32Array(data)]
    this.faults.watching(() => {
      const encoder = device.createCommandEncoder()
      const pass = encoder.beginComputePass()
      dispatches.forEach((dispatch, i) => {
        words.set(dispatch.words, (i * PARAMETER_BYTES) / 4)
        floats.set(dispatch.floats ?? [], (i * PARAMETER_BYTES) / 4 + WORDS)
        pass.setPipeline(this.pipelines.of(dispatch.code, dispatch.threads))
        const inputs = Array.from({ length: INPUTS }, (_, slot) => dispatch.inputs[slot] ?? this.dummy)
        pass.setBindGroup(0, this.bindGroupOf(0, [this.parameters, dispatch.out]), [i * PARAMETER_BYTES])
        pass.setBindGroup(1, this.bindGroupOf(1, inputs))
        const down = Math.ceil(dispatch.groups / MAX_GROUPS_ACROSS)
        pass.dispatchWorkgroups(Math.ceil(dispatch.groups / down), down)
      })
      pass.end()
      finish?.(encoder)
      if (dispatches.length > 0) device.queue.writeBuffer(this.parameters.buffer, 0, data)
      device.queue.submit([encoder.finish()])
    })
    this.buffers.destroyRetired()
  }

  private bindGroupOf(index: number, blocks: readonly Block[]): GPUBindGroup {
    const key = blocks.map(({ id }) => id).join()
    const known = this.bindGroups.get(key)
    if (known) return known
    const resources = blocks.map(({ buffer, id }) =>
      id === this.parameters.id ? { buffer, size: PARAMETER_BYTES } : { buffer },
    )
    const group = this.device.createBindGroup({
      layout: this.pipelines.groupLayouts[index],
      entries: resources.map((resource, binding) => ({ binding, resource })),
    })
    if (this.bindGroups.size === MAX_BIND_GROUPS) this.bindGroups.clear()
    this.bindGroups.set(key, group)
    return group
  }
}
