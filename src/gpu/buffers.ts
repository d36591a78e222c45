import { refuse } from '../measures/errors.js'
import type { Faults } from './faults.js'
import { Usage } from './flags.js'

const STORAGE = Usage.storage | Usage.copyFrom | Usage.copyTo

export interface Block {
  readonly id: number
  readonly buffer: GPUBuffer
  readonly bytes: number
  /** Whether it goes back to the pool when freed. */
  readonly pooled: boolean
}

/** The buffers of one solve. Working buffers are reused, so that the bind groups that name them are too. */
export class Buffers {
  private readonly live = new Set<Block>()
  private readonly pool: Block[] = []
  private retired: Block[] = []
  private made = 0

  constructor(
    private readonly device: GPUDevice,
    private readonly faults: Faults,
  ) {}

  checkSize(bytes: number): void {
    const limit = Math.min(this.device.limits.maxStorageBufferBindingSize, this.device.limits.maxBufferSize)
    if (bytes > limit) {
      const size = (count: number) => `${Math.ceil(count / 2 ** 20)} MiB`
      refuse(
        'TooLarge',
        `the problem needs a buffer of ${size(bytes)}, and this GPU device binds ${size(limit)}; use fewer cells or the wasm executor`,
      )
    }
  }

  create(bytes: number, usage: number = STORAGE, pooled = false): Block {
    this.checkSize(bytes)
    const block = {
      id: this.made++,
      bytes,
      pooled,
      buffer: this.faults.watching(() => this.device.createBuffer({ size: bytes, usage })),
    }
    this.live.add(block)
    return block
  }

  /** With arbitrary contents. */
  take(bytes: number): Block {
    const index = this.pool.findIndex((block) => block.bytes === bytes)
    return index < 0 ? this.create(bytes, STORAGE, true) : this.pool.splice(index, 1)[0]
  }

  /** Always a new buffer: a write overtakes the dispatches that are still queued for a used one. */
  store(data: ArrayBuffer): Block {
    const block = this.create(data.byteLength)
    this.faults.watching(() => this.device.queue.writeBuffer(block.buffer, 0, data))
    return block
  }

  free(block: Block): void {
    // The oldest is taken first, so that one sweep uses the same buffers as the last.
    if (block.pooled) this.pool.splice(this.pool.findLastIndex(({ id }) => id < block.id) + 1, 0, block)
    else this.retired.push(block)
  }

  /** Call once everything queued has been submitted. */
  destroyRetired(): void {
    for (const block of this.retired.splice(0)) this.destroy(block)
  }

  destroy(block: Block): void {
    block.buffer.destroy()
    this.live.delete(block)
  }

  destroyAll(): void {
    for (const block of this.live) this.destroy(block)
  }
}
