import { BUDGET, ENTRY_WORK, groupsPerDispatch, termsPerDispatch, workOf, type TermCost } from './budget.js'
import { Buffers, type Block } from './buffers.js'
import { Faults } from './faults.js'
import { MAP_READ, Usage } from './flags.js'
import type { Pipelines } from './pipelines.js'
import { INPUTS, Offset, threadsFor, type Shader } from './wgsl/prelude.js'

/** The default alignment of a uniform's offset. */
const PARAMETER_BYTES = 256
/** The most dispatches in one submission. More need fewer submissions, but a larger buffer of parameters. */
const MAX_DISPATCHES = 4096
/** Bind groups of freed buffers linger, so the cache starts afresh at this size. */
const MAX_BIND_GROUPS = 8192

export interface Dispatch {
  readonly shader: Shader
  readonly groups: number
  /** In each group. */
  readonly threads: number
  /** Of each thread. Default: that of one entry. */
  readonly work?: number
  readonly out: Block
  /** A gap is bound to a dummy. */
  readonly inputs: readonly (Block | undefined)[]
  readonly words: readonly number[]
  readonly floats?: readonly number[]
}

/** The terms that a dispatch adds to each sum, and where the sums' lost digits wait for the next. */
interface Range {
  readonly start: number
  readonly end: number
  readonly carried?: Block
}

/** Some of a dispatch's groups. */
interface Slice {
  readonly dispatch: Dispatch
  readonly range?: Range
  readonly firstGroup: number
  readonly groups: number
}

/** One thread for each item. */
export function spreadOver(items: number): Pick<Dispatch, 'groups' | 'threads'> {
  const threads = threadsFor(items)
  return { threads, groups: Math.ceil(items / threads) }
}

/** Collects dispatches, and submits them together when the budget is spent or something has to come back. */
export class Queue {
  readonly faults: Faults
  readonly buffers: Buffers
  private readonly parameters: Block
  private readonly noInput: Block
  private readonly noOutput: Block
  private readonly bindGroups = new Map<string, GPUBindGroup>()
  private waiting: Slice[] = []
  private waitingWork = 0

  constructor(
    private readonly device: GPUDevice,
    private readonly pipelines: Pipelines,
    checkDevice?: () => Promise<void>,
  ) {
    this.faults = new Faults(device, checkDevice)
    this.buffers = new Buffers(device, this.faults)
    this.parameters = this.buffers.create(MAX_DISPATCHES * PARAMETER_BYTES, Usage.uniform | Usage.copyTo)
    this.noInput = this.buffers.create(16)
    this.noOutput = this.buffers.create(16)
  }

  dispatch(dispatch: Dispatch, range?: Range): void {
    const threadWork = dispatch.work ?? ENTRY_WORK
    const most = groupsPerDispatch(threadWork)
    for (let firstGroup = 0; firstGroup < dispatch.groups; firstGroup += most) {
      const groups = Math.min(most, dispatch.groups - firstGroup)
      const work = workOf(groups, threadWork)
      if (this.waiting.length === MAX_DISPATCHES || this.waitingWork + work > BUDGET) this.submit()
      this.waiting.push({ dispatch, range, firstGroup, groups })
      this.waitingWork += work
    }
  }

  /** For a shader that writes sums of `terms` terms each, which it takes a range at a time. */
  dispatchSums(dispatch: Dispatch, terms: number, cost: TermCost): void {
    const most = termsPerDispatch(dispatch.groups, cost)
    const carried = terms > most ? this.buffers.take(dispatch.out.bytes / 2) : undefined
    for (let start = 0; start < terms; start += most) {
      const end = Math.min(terms, start + most)
      this.dispatch({ ...dispatch, work: cost.work * (end - start) }, { start, end, carried })
    }
    if (carried) this.buffers.free(carried)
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
    const slices = this.waiting.splice(0)
    this.waitingWork = 0
    const data = new ArrayBuffer(slices.length * PARAMETER_BYTES)
    const [words, floats] = [new Int32Array(data), new Float32Array(data)]
    this.faults.watching(() => {
      const encoder = device.createCommandEncoder()
      const pass = encoder.beginComputePass()
      slices.forEach(({ dispatch, range, firstGroup, groups }, i) => {
        const at = (i * PARAMETER_BYTES) / 4
        words[at + Offset.firstGroup] = firstGroup
        words[at + Offset.start] = range?.start ?? 0
        words[at + Offset.end] = range?.end ?? 0
        words.set(dispatch.words, at + Offset.words)
        floats.set(dispatch.floats ?? [], at + Offset.floats)
        pass.setPipeline(this.pipelines.of(dispatch.shader, dispatch.threads))
        const outputs = [this.parameters, dispatch.out, range?.carried ?? this.noOutput]
        const inputs = Array.from({ length: INPUTS }, (_, slot) => dispatch.inputs[slot] ?? this.noInput)
        pass.setBindGroup(0, this.bindGroupOf(0, outputs), [i * PARAMETER_BYTES])
        pass.setBindGroup(1, this.bindGroupOf(1, inputs))
        pass.dispatchWorkgroups(groups)
      })
      pass.end()
      finish?.(encoder)
      if (slices.length > 0) device.queue.writeBuffer(this.parameters.buffer, 0, data)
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
