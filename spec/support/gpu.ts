import { existsSync } from 'node:fs'
import { requestGpu } from '../../src/gpu/index.js'

// Debian's chromium-common brings a software Vulkan driver, on which real WebGPU runs with no GPU.
const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json'
if (existsSync(SWIFTSHADER)) process.env.VK_ICD_FILENAMES ??= SWIFTSHADER

const { right, left } = await requestGpu()()
if (left && process.env.CI) throw new Error(`The GPU tests must run in CI: ${left.message}`)
console.log(right ? `The GPU tests run on ${right.description}.` : `The GPU tests are skipped: ${left.message}.`)

/** `undefined` where there is no adapter. */
export const gpu = right
