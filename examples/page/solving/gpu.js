import { unwrap } from 'debiased-sinkhorn'
import { requestGpu, webgpu } from 'debiased-sinkhorn/gpu'

let found
let opened

/** What the adapter is, or why there is none. It keeps no device, as the GPU may never be chosen. */
export const findGpu = () =>
  (found ??= requestGpu()().then(({ left, right }) => {
    if (left) return { missing: left.message }
    right.device.destroy()
    return { description: right.description, isSoftware: right.isSoftware }
  }))

async function open() {
  const { device } = unwrap(await requestGpu()())
  return { device, executor: webgpu(device) }
}

export const gpuExecutor = async () => (await (opened ??= open())).executor

/** On leaving the GPU, which may be because the device was lost: a return to it then asks for a new one. */
export function releaseGpu() {
  opened?.then(({ device }) => device.destroy()).catch(() => undefined)
  opened = undefined
}
