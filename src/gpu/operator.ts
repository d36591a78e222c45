import type { Block } from './buffers.js'

/** One direction of a kernel. */
export interface GpuOperator {
  apply(out: Block, x: Block): void
  /** Products with kernels that sum to K ⊙ (C − least C), in units of `costUnit`. */
  readonly costTerms: readonly ((out: Block, x: Block) => void)[]
  readonly costUnit: number
}

/** Uploads a constant that lives as long as its kernel. */
export type Keep = (data: ArrayBuffer) => Block
