import { COMPUTE_STAGE } from './flags.js'
import { INPUTS } from './wgsl/prelude.js'

/** The compiled shaders of one device. They outlive any solve. */
export class Pipelines {
  private readonly compiled = new Map<string, Map<number, GPUComputePipeline>>()
  private layouts: { group: GPUBindGroupLayout; pipeline: GPUPipelineLayout } | undefined

  constructor(private readonly device: GPUDevice) {}

  get groupLayout(): GPUBindGroupLayout {
    return this.prepared().group
  }

  of(code: string, threads: number): GPUComputePipeline {
    const { device, compiled } = this
    const bySize = compiled.get(code) ?? new Map<number, GPUComputePipeline>()
    const compute = () => ({ module: device.createShaderModule({ code }), constants: { THREADS: threads } })
    const pipeline =
      bySize.get(threads) ?? device.createComputePipeline({ layout: this.prepared().pipeline, compute: compute() })
    compiled.set(code, bySize.set(threads, pipeline))
    return pipeline
  }

  private prepared() {
    if (this.layouts) return this.layouts
    const buffers: GPUBufferBindingLayout[] = [
      { type: 'uniform', hasDynamicOffset: true },
      { type: 'storage' },
      ...Array<GPUBufferBindingLayout>(INPUTS).fill({ type: 'read-only-storage' }),
    ]
    const group = this.device.createBindGroupLayout({
      entries: buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer })),
    })
    return (this.layouts = { group, pipeline: this.device.createPipelineLayout({ bindGroupLayouts: [group] }) })
  }
}
