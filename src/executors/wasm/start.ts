import { refuse } from '../../measures/errors.js'
import { instantiate, type Instance } from './routines.js'

const EMPTY_MODULE = Uint8Array.of(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0)

/** What any WebAssembly needs, each with what to say when it throws. */
const NEEDS: readonly (readonly [probe: () => unknown, lack: string])[] = [
  [() => WebAssembly.Module, 'this engine has no WebAssembly, as under --jitless or in Lockdown Mode; turn it on'],
  [
    () => new WebAssembly.Module(EMPTY_MODULE),
    "compiling WebAssembly is forbidden here; on a page, add 'wasm-unsafe-eval' to the Content Security Policy's script-src",
  ],
  [
    () => new WebAssembly.Memory({ initial: 16 }),
    'WebAssembly gets no memory here, where it reserves some 10 GiB of address space; raise ulimit -v, start Node with --disable-wasm-trap-handler',
  ],
]

/** `instantiate`, which blames SIMD for a failure only when nothing more basic is missing. */
export function start(shared: boolean): Instance {
  try {
    return instantiate(shared)
  } catch (refusal) {
    for (const [probe, lack] of NEEDS) {
      try {
        probe()
      } catch {
        refuse('Unsupported', `${lack}, or use the reference executor`)
      }
    }
    throw refusal
  }
}
