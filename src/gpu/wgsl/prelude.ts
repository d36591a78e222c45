import { ARITHMETIC } from './arithmetic.js'

/** The text for a group of this many threads. Sizes are written into it, as Safari evaluates no `override` expression. */
export type Shader = (threads: number) => string

/** Threads in a workgroup. Fewer would leave SIMD lanes of a GPU idle, and more would be idle on small jobs. */
export const THREADS = 64
/** A group for a tiny job. An emulated GPU pays for idle threads as for busy ones. */
export const FEW_THREADS = 4

export const threadsFor = (items: number): number => (items > 32 ? THREADS : FEW_THREADS)

/** With `out` and `carried`, this is the default limit of 8 storage buffers a stage. */
export const INPUTS = 6

/** Where the fields of `Parameters` start, in words. */
export const Offset = { firstGroup: 0, start: 1, end: 2, words: 4, floats: 12 } as const

/** Every shader takes the same bindings, so that one layout and one cache of bind groups serve them all. */
export const prelude = (types: readonly string[]): string => /* wgsl */ `${ARITHMETIC}
struct Parameters { firstGroup: i32, start: i32, end: i32, zero: i32, words: array<vec4i, 2>, floats: array<vec4f, ${INPUTS + 2}> }
@group(0) @binding(0) var<uniform> given: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Wide>;
@group(0) @binding(2) var<storage, read_write> carried: array<f32>;
${types.map((type, i) => `@group(1) @binding(${i}) var<storage, read> in${i}: array<${type}>;`).join('\n')}

fn word(index: i32) -> i32 { return given.words[index / 4][index % 4]; }
`

/** The entry point, whose body has the numbers `group` and `thread`. */
export const main = (threads: number, body: string): string => /* wgsl */ `
@compute @workgroup_size(${threads})
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  let group = given.firstGroup + i32(id.x);
  let thread = i32(index);${body}
}`
