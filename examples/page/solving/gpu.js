import { unwrap } from 'debiased-sinkhorn'
import { requestGpu, webgpu } from 'debiased-sinkhorn/gpu'

let opened

/** What the adapter is, or why there is none. It keeps no device, as the GPU may never be chosen. */
export async function findGpu() {
  const { left, right } = await requestGpu()()
  if (left) return { missing: left.message }
  right.device.destroy()
  return { description: right.description, isSoftware: right.isSoftware }
}

export async function gpuExecutor() {
  if (!opened) {
    const { device } = unwrap(await requestGpu()())
    opened = { device, executor: webgpu(device) }
  }
  return opened.executor
}

/** On leaving the GPU, which may be because the device was lost: a return to it then asks for a new one. */
export function releaseGpu() {
  opened?.device.destroy()
  opened = undefined
}
