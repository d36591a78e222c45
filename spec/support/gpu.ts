import { existsSync } from 'node:fs'
import { test } from 'uvu'
import { requestGpu, webgpu } from '../../src/gpu/index.js'
import { unwrap } from '../../src/index.js'

// Debian's chromium-common brings a software Vulkan driver, on which real WebGPU runs with no GPU.
const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json'
if (existsSync(SWIFTSHADER)) process.env.VK_ICD_FILENAMES ??= SWIFTSHADER

// While Node's WebGPU waits for its device, it polls through `setImmediate`, with a native function of no arguments.
// That takes a whole core from the software driver which it is waiting for, so each poll first sleeps for 0.2 ms.
const [schedule, neverChanged] = [globalThis.setImmediate, new Int32Array(new SharedArrayBuffer(4))]
globalThis.setImmediate = new Proxy(schedule, {
  apply(_, __, [callback, ...rest]) {
    if (callback.length === 0 && String(callback).includes('[native code]')) Atomics.wait(neverChanged, 0, 0, 0.2)
    return schedule(callback, ...rest)
  },
})

const { right, left } = await requestGpu()()
if (left && process.env.CI) throw new Error(`The GPU tests must run in CI: ${left.message}`)
console.log(right ? `The GPU tests run on ${right.description}.` : `The GPU tests are skipped: ${left.message}.`)

/** `undefined` where there is no adapter. Tests share the executor, as its shaders take seconds to compile. */
export const gpu = right && { device: right.device, executor: webgpu(right.device) }

export const onGpu = (title, body) => (gpu ? test : test.skip)(title, () => body(gpu.executor, gpu.device))

/** A test with a device of its own, which it may spoil. */
export const onOwnGpu = (title, body) =>
  onGpu(title, async () => {
    const { device } = unwrap(await requestGpu()())
    await body(webgpu(device), device).finally(() => device.destroy())
  })

export const replace = (owner, method, make) =>
  Object.defineProperty(owner, method, { value: make(owner[method].bind(owner)), configurable: true })

export const compileAs = (device, change) =>
  replace(device, 'createShaderModule', (create) => (module) => create({ code: change(module.code) }))

/** Runs `body` as in a browser whose WebGPU answers a request for an adapter thus. */
export async function withAdapter(requestAdapter, body) {
  const before = Object.getOwnPropertyDescriptor(globalThis, 'navigator')
  Object.defineProperty(globalThis, 'navigator', { value: { gpu: { requestAdapter } }, configurable: true })
  try {
    return await body()
  } finally {
    if (before) Object.defineProperty(globalThis, 'navigator', before)
    else delete globalThis.navigator
  }
}
