import { COMPUTE_STAGE } from './flags.js'
import { INPUTS, type Shader } from './wgsl/prelude.js'

/** The compiled shaders of one device. They outlive any solve. */
export class Pipelines {
  private readonly compiled = new Map<Shader, Map<number, GPUComputePipeline>>()
  private layouts: { groups: GPUBindGroupLayout[]; pipeline: GPUPipelineLayout } | undefined

  constructor(private readonly device: GPUDevice) {}

  /** For the parameters and the outputs, and for the inputs. Buffers change roles, and apart they meet in fewer ways. */
  get groupLayouts(): readonly GPUBindGroupLayout[] {
    return this.prepared().groups
  }

  of(shader: Shader, threads: number): GPUComputePipeline {
    const { device, compiled } = this
    const bySize = compiled.get(shader) ?? new Map<number, GPUComputePipeline>()
    const compute = () => ({ module: device.createShaderModule({ code: shader(threads) }) })
    const pipeline =
      bySize.get(threads) ?? device.createComputePipeline({ layout: this.prepared().pipeline, compute: compute() })
    compiled.set(shader, bySize.set(threads, pipeline))
    return pipeline
  }

  private prepared() {
    if (this.layouts) return this.layouts
    const buffers: GPUBufferBindingLayout[][] = [
      [{ type: 'uniform', hasDynamicOffset: true }, { type: 'storage' }, { type: 'storage' }],
      Array<GPUBufferBindingLayout>(INPUTS).fill({ type: 'read-only-storage' }),
    ]
    const groups = buffers.map((group) =>
      this.device.createBindGroupLayout({
        entries: group.map((buffer, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer })),
      }),
    )
    return (this.layouts = { groups, pipeline: this.device.createPipelineLayout({ bindGroupLayouts: groups }) })
  }
}
