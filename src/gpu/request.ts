import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { Refusal } from '../measures/errors.js'

export interface Gpu {
  readonly device: GPUDevice
  /** The adapter, as it names itself. */
  readonly description: string
  /** Whether the adapter is emulated on the CPU, where the wasm executor is much faster. */
  readonly isSoftware: boolean
}

// In a variable, so that bundlers leave this optional package alone.
const NODE_PACKAGE = 'webgpu'

/** Node's WebGPU must outlive every device that it made. */
let inNode: Promise<GPU> | undefined

function entryPoint(): Promise<GPU | undefined> {
  if (typeof navigator === 'object' && navigator.gpu) return Promise.resolve(navigator.gpu)
  if (typeof process !== 'object') return Promise.resolve(undefined)
  return (inNode ??= (
    import(/* @vite-ignore */ /* webpackIgnore: true */ NODE_PACKAGE) as Promise<{ create(flags: string[]): GPU }>
  ).then(({ create }) => create([])))
}

const unsupported = (message: string) =>
  E.left<Refusal>({ kind: 'Unsupported', message: `${message}; use the wasm executor` })

/** A device with WebGPU's default limits, from `navigator.gpu` or, in Node, from the optional `webgpu` package. */
export const requestGpu = (): TaskEither<Refusal, Gpu> => async () => {
  try {
    const adapter = await (await entryPoint())?.requestAdapter({ powerPreference: 'high-performance' })
    if (!adapter) return unsupported('WebGPU has no adapter here')
    const { vendor, architecture, device, description, isFallbackAdapter } = adapter.info
    const name = [vendor, architecture, device, description].filter(Boolean).join(' ') || 'an unnamed adapter'
    const isSoftware = isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|basic render/i.test(name)
    return E.right({ device: await adapter.requestDevice(), description: name, isSoftware })
  } catch (cause) {
    const isMissing = (cause as { code?: string }).code === 'ERR_MODULE_NOT_FOUND'
    return unsupported(
      isMissing
        ? 'WebGPU in Node needs the optional package: npm install webgpu'
        : `WebGPU does not start (${String(cause)})`,
    )
  }
}
