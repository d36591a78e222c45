import { refuse } from '../../measures/errors.js'
import { forPrivateMemory, forSharedMemory } from './binary.generated.js'
import { Layout } from './layout.js'

/** What each routine of assembly/ takes after (begin, end, scratch). Addresses and flags are numbers too. */
export interface RoutineArguments {
  combineTwo: [out: number, x: number, p: number, y: number, q: number, offset: number]
  combine: [out: number, factors: number, count: number, offset: number]
  addSigned: [out: number, x: number, y: number, sign: number]
  powerMean: [out: number, x: number, y: number, p: number, q: number, power: number, limit: number]
  extrapolate: [out: number, x: number, previous: number, momentum: number, limit: number]
  signedPart: [out: number, x: number, sign: number]
  difference: [out: number, x: number, y: number]
  greatest: [x: number]
  exponentiate: [out: number, x: number, shift: number, power: number]
  logarithm: [out: number, x: number, shift: number]
  sumOfExponentials: [x: number, shift: number]
  distance: [x: number, y: number]
  weigh: [out: number, masses: number, x: number]
  dot: [weights: number, x: number]
  weighedDot: [masses: number, x: number, y: number]
  fill: [out: number, value: number]
  scatter: [out: number, x: number, cells: number]
  gather: [out: number, x: number, cells: number]
  smallGrids: [jobs: number]
  plainPass: [...PassArguments, takesLogs: number, shift: number]
  stablePass: [...PassArguments, sources: number, targets: number, block: number, costly: number]
  blockTops: [tops: number, x: number]
  pointRows: [out: number, x: number, pairs: number]
  pointCost: [a: number, b: number, pairs: number]
  pointSums: [out: number, x: number, pairs: number, vectors: number]
  absorb: [table: number, x: number, pairs: number, capacity: number, margin: number]
  absorbedRows: [out: number, table: number, capacity: number, ratios: number, shift: number]
  logRatios: [out: number, x: number, absorbed: number]
  lineRows: [
    out: number,
    x: number,
    targets: number,
    sources: number,
    sharpness: number,
    logWeight: number,
    from: number,
    to: number,
  ]
  toLattice: [lattice: number, x: number, shift: number, points: number, bins: number, binCount: number, shape: number]
  fromLattice: [out: number, lattice: number, points: number, bins: number, shape: number]
  tableRows: [
    out: number,
    x: number,
    plain: number,
    shift: number,
    trusted: number,
    costs: number,
    entries: number,
    leastCosts: number,
    cells: number,
    count: number,
  ]
  tableLines: [
    out: number,
    x: number,
    trusted: number,
    costs: number,
    entries: number,
    leastCosts: number,
    lines: number,
    inputs: number,
    outputs: number,
  ]
  tableCost: [a: number, b: number, costs: number, cells: number, count: number]
}

type PassArguments = [out: number, x: number, table: number, lines: number, inputs: number, outputs: number]

export type Routine = (...values: number[]) => number
export type Routines = Readonly<Record<keyof RoutineArguments, Routine>>

export interface Instance {
  readonly module: WebAssembly.Module
  readonly memory: WebAssembly.Memory
  readonly routines: Routines
}

const compiled = new Map<string, WebAssembly.Module>()

function compile(base64: string): WebAssembly.Module {
  const module =
    compiled.get(base64) ?? new WebAssembly.Module(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)))
  compiled.set(base64, module)
  return module
}

export function instantiate(shared: boolean): Instance {
  try {
    const module = compile(shared ? forSharedMemory : forPrivateMemory)
    const memory = new WebAssembly.Memory({ initial: 16, maximum: 65_536, shared })
    const floats = new Float64Array(memory.buffer)
    for (let step = 0; step < 256; step++) {
      floats[Layout.expTable / 8 + step] = 2 ** (step / 256)
      floats[Layout.logTable / 8 + 2 * step + 1] = Math.log1p(step / 256)
    }
    const routines = new WebAssembly.Instance(module, { env: { memory } }).exports as Routines & { initialize: Routine }
    routines.initialize()
    return { module, memory, routines }
  } catch (cause) {
    return refuse(
      'Unsupported',
      `WebAssembly with SIMD does not start here (${String(cause)}); use the reference executor`,
    )
  }
}
