// Makes the declarations in dist compile whichever global types a user has.
//
// TypeScript 6 has WebGPU in its `dom`, and 5 has not. Referring to @webgpu/types would serve neither: it clashes with
// the first, and needs `dom` itself. So it ships as a module, which stands in where the user has no GPUDevice.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative } from 'node:path'

const DEVICE = join('dist', 'gpu', 'device-type')

/** What @webgpu/types takes from `dom`. */
const FROM_DOM = `
type BufferSource = ArrayBufferView | ArrayBuffer
type PredefinedColorSpace = 'srgb' | 'display-p3'
type EventListenerOrEventListenerObject = ((event: Event) => void) | { handleEvent(event: Event): void }
interface EventListenerOptions { capture?: boolean }
interface AddEventListenerOptions extends EventListenerOptions { once?: boolean; passive?: boolean }
interface EventInit { bubbles?: boolean; cancelable?: boolean }
interface Event { readonly type: string }
interface EventTarget {}
interface DOMException extends Error {}
interface HTMLImageElement {}
interface ImageBitmap {}
interface ImageData {}
interface VideoFrame {}
`

function writeDeviceType() {
  const read = (name) => readFileSync(createRequire(import.meta.url).resolve(`@webgpu/types/${name}`), 'utf8')
  writeFileSync(
    join('dist', 'gpu', 'webgpu-types.d.ts'),
    `/*! @webgpu/types\n\n${read('LICENSE')}*/\n${read('dist/index.d.ts')}${FROM_DOM}export type { GPUDevice }\n`,
  )
  // An empty interface joins the global one if there is one, and else has no keys.
  writeFileSync(
    `${DEVICE}.d.ts`,
    `import type { GPUDevice as StandIn } from './webgpu-types.js'
declare global { interface GPUDevice {} }
export type Device = keyof GPUDevice extends never ? StandIn : GPUDevice
`,
  )
}

export function makeTypesPortable() {
  for (const name of readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const file = join('dist', name)
    const text = readFileSync(file, 'utf8')
    const device = `./${relative(dirname(file), DEVICE).replaceAll('\\', '/')}.js`
    if (/\bGPUDevice\b/.test(text)) appendFileSync(file, `import type { Device as GPUDevice } from '${device}';\n`)
    // Its declarations name these two, which only `dom` and @types/node have.
    if (text.includes("from 'valibot'"))
      appendFileSync(file, 'declare global { interface Blob {} interface File {} }\n')
  }
  writeDeviceType()
}
