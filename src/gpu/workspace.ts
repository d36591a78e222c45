import { seriesLimit } from '../executors/power-mean.js'
import { applyByParts } from '../executors/signed.js'
import type { Factor, Field, Product, SignedProduct, Workspace } from '../executors/workspace.js'
import { passLengths, type Geometry } from '../geometry/geometry.js'
import type { Cells } from '../measures/occupied.js'
import { sizeOf } from '../measures/support.js'
import { sum, sumOver, tabulate } from '../measures/vectors.js'
import type { Block } from './buffers.js'
import { checkCosts, gpuKernel, type GpuKernel } from './kernel.js'
import { spreadOver, type Queue } from './queue.js'
import { Reducer, type GpuScalar } from './reducer.js'
import {
  ADD,
  DIFFERENCE,
  DIVIDE_BY_SUM,
  EXCESS,
  EXTRAPOLATE,
  MULTIPLY,
  POWER_MEAN,
  SIGNED_PART,
} from './wgsl/elementwise.js'
import { INPUTS, type Shader } from './wgsl/prelude.js'
import { DISTANCE, MAX, MEAN_LOG, MEAN_LOG_PRODUCT, SUM } from './wgsl/reductions.js'
import { logOfWide, packLogs, splitPower, WIDE_BYTES } from './wide.js'

/** The wide numbers of wide.ts, on the device. */
interface GpuField extends Field {
  readonly block: Block
}

const ofFactor = (whole: number, part: number) => (part === 0 ? 0 : part * 2 ** whole)

export class GpuWorkspace implements Workspace {
  readonly precision = 2 ** -24
  readonly sweepsPerRead = 10
  private readonly reducer: Reducer

  constructor(private readonly queue: Queue) {
    this.reducer = new Reducer(queue)
  }

  /**
   * The worst case, in any order of each run. A marginal takes 8 roundings in its element-wise steps, and each of its
   * two products 6 to leave the logarithms and come back. A pass of a product takes 2 for a term, and at most 4 for
   * its additions. The whole part of a logarithm is exact and a total keeps its lost digits, so sizes hardly count.
   */
  rounding(magnitude: number, geometry?: Geometry): number {
    const ofPassBothWays = (terms: number) => 4 + Math.min(8, terms - 2) + terms * this.precision
    const ofPasses = geometry ? sum(passLengths(geometry).map(ofPassBothWays)) : 12
    return this.precision * (20 + ofPasses + magnitude / 4096)
  }

  admit(geometry: Geometry, rows: Cells, columns: Cells): void {
    checkCosts(geometry, rows, columns)
    const longest = Math.max(rows?.length ?? sizeOf(geometry.rows), columns?.length ?? sizeOf(geometry.columns))
    this.queue.buffers.checkSize(longest * WIDE_BYTES)
  }

  allocate(size: number): GpuField {
    return { size, block: this.queue.buffers.take(size * WIDE_BYTES) }
  }

  replace(spent: GpuField): GpuField {
    if (!spent.block.pooled) return spent
    this.free(spent)
    const oldest = this.allocate(spent.size)
    return oldest.block === spent.block ? spent : oldest
  }

  upload(logs: Float64Array): GpuField {
    return { size: logs.length, block: this.queue.buffers.store(packLogs(logs.length, (i) => logs[i])) }
  }

  kernel(geometry: Geometry, rows?: Cells, columns?: Cells): GpuKernel {
    return gpuKernel(this.queue, geometry, rows, columns)
  }

  free(...items: readonly (GpuField | GpuKernel)[]): void {
    for (const block of items.flatMap((item) => ('blocks' in item ? item.blocks : [item.block])))
      this.queue.buffers.free(block)
  }

  close(): void {
    this.queue.buffers.destroyAll()
  }

  apply(products: readonly Product<GpuField, GpuKernel>[]): void {
    for (const { out, kernel, x, transposed } of products)
      (transposed ? kernel.backward : kernel.forward).apply(out.block, x.block)
  }

  applySigned(products: readonly SignedProduct<GpuField>[]): void {
    for (const product of products) applyByParts(this, this, product)
  }

  part(out: GpuField, x: GpuField, sign: number): void {
    this.ofTwo(SIGNED_PART, out, [x, x], [sign])
  }

  difference(out: GpuField, x: GpuField, y: GpuField): void {
    this.ofTwo(DIFFERENCE, out, [x, y])
  }

  multiply(out: GpuField, factors: readonly Factor<GpuField>[], logScale = 0): void {
    const live = factors.filter(([, power]) => power !== 0)
    const [own, others] = [live.filter(([field]) => field === out), live.filter(([field]) => field !== out)]
    const bits = logScale * Math.LOG2E
    let head = {
      isFactor: own.length > 0,
      power: sumOver(own.length, (i) => own[i][1]),
      whole: Math.round(bits),
      part: bits - Math.round(bits),
    }
    // More factors than there are bindings take further passes, each on the result of the last.
    do {
      const some = others.splice(0, INPUTS)
      const floats = [head.part, 0, 0, 0, ...splitPower(head.power), ...some.flatMap(([, power]) => splitPower(power))]
      this.eachEntry(
        MULTIPLY[+head.isFactor][some.length],
        out,
        some.map(([{ block }]) => block),
        [head.whole],
        floats,
      )
      head = { isFactor: true, power: 1, whole: 0, part: 0 }
    } while (others.length > 0)
  }

  add(out: GpuField, x: GpuField, y: GpuField): void {
    this.ofTwo(ADD, out, [x, y])
  }

  excess(out: GpuField, x: GpuField, y: GpuField): void {
    this.ofTwo(EXCESS, out, [x, y])
  }

  powerMean(out: GpuField, x: GpuField, y: GpuField, p: number, q: number, power: number): void {
    const settings = [power, seriesLimit(this.precision), Math.log2(p), Math.log2(q)]
    const series = [(p * q) / 2, (p * q * (p - q)) / 6, (p * q * (1 - 6 * p * q)) / 24, 0]
    this.ofTwo(POWER_MEAN, out, [x, y], [...settings, ...series, ...splitPower(p), ...splitPower(q)])
  }

  extrapolate(out: GpuField, x: GpuField, previous: GpuField, momentum: number, logLimit: number): void {
    this.ofTwo(EXTRAPOLATE, out, [x, previous], [momentum, logLimit * Math.LOG2E])
  }

  normalize(x: GpuField): GpuScalar {
    const total = this.logSum(x)
    this.eachEntry(DIVIDE_BY_SUM, x, [this.reducer.results], [total.slot])
    return total
  }

  logSum(x: GpuField): GpuScalar & { slot: number } {
    return this.reducer.reduce(SUM, x.size, [x.block], (whole, part) => logOfWide(whole, Math.log2(part)))
  }

  logMax(x: GpuField): GpuScalar {
    return this.reducer.reduce(MAX, x.size, [x.block], logOfWide)
  }

  distance(x: GpuField, y: GpuField): GpuScalar {
    return this.reducer.reduce(DISTANCE, x.size, [x.block, y.block], ofFactor)
  }

  meanLog(masses: GpuField, x: GpuField): GpuScalar {
    return this.reducer.reduce(MEAN_LOG, x.size, [masses.block, x.block], logOfWide)
  }

  meanLogProducts(masses: GpuField, x: GpuField, ys: readonly GpuField[]): GpuScalar[] {
    const decode = (whole: number, part: number) => ofFactor(whole, part) * Math.LN2 ** 2
    return ys.map((y) => this.reducer.reduce(MEAN_LOG_PRODUCT, x.size, [masses.block, x.block, y.block], decode))
  }

  transportCost({ forward, leastCost }: GpuKernel, a: GpuField, b: GpuField): GpuScalar {
    const rows = this.allocate(a.size)
    const [logMass, ...logCosts] = [forward.apply, ...forward.costTerms].map((apply) => {
      apply(rows.block, b.block)
      this.multiply(rows, [
        [rows, 1],
        [a, 1],
      ])
      return this.logSum(rows)
    })
    this.free(rows)
    const value = () =>
      leastCost * Math.exp(logMass.value()) +
      forward.costUnit * sumOver(logCosts.length, (i) => Math.exp(logCosts[i].value()))
    return { kind: 'scalar', value }
  }

  async read(scalars: readonly GpuScalar[]): Promise<number[]> {
    this.reducer.fetch()
    await this.queue.faults.raise()
    return scalars.map((scalar) => scalar.value())
  }

  async download({ block, size }: GpuField): Promise<Float64Array> {
    let logs: Float64Array = new Float64Array(0)
    this.queue.fetch(block, size * WIDE_BYTES, (data) => {
      const [wholes, parts] = [new Int32Array(data), new Float32Array(data)]
      logs = tabulate(size, (i) => logOfWide(wholes[2 * i], parts[2 * i + 1]))
    })
    await this.queue.faults.raise()
    return logs
  }

  private eachEntry(
    shader: Shader,
    out: GpuField,
    inputs: (Block | undefined)[],
    words: number[],
    floats?: number[],
  ): void {
    this.queue.dispatch({
      shader,
      ...spreadOver(out.size),
      out: out.block,
      inputs,
      words: [out.size, ...words],
      floats,
    })
  }

  private ofTwo(shader: Shader, out: GpuField, operands: GpuField[], floats?: number[]): void {
    this.eachEntry(
      shader,
      out,
      operands.map((field) => (field === out ? undefined : field.block)),
      operands.map((field) => +(field === out)),
      floats,
    )
  }
}
