import type { Geometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { hostScalar, readHostScalars, roundingOfLogs, type HostScalar } from '../host-scalar.js'
import { seriesLimit } from '../power-mean.js'
import { applyByParts } from '../signed.js'
import type { Factor, Product, Scalar, SignedProduct, Workspace } from '../workspace.js'
import { Fields, type WasmField } from './fields.js'
import { Kernels, type WasmKernel } from './kernels.js'
import { chunkOf, paddedEntries, type Machine } from './machine.js'
import { runSmallGrids, type SmallGridJob } from './small-grids.js'

const differInXAlone = (p: SignedProduct, q: SignedProduct) =>
  p.kernel === q.kernel &&
  p.transposed === q.transposed &&
  [0, 1].every((part) => p.inner[part] === q.inner[part] && p.outer[part] === q.outer[part])

export class WasmWorkspace implements Workspace {
  readonly precision = 2 ** -53
  readonly sweepsPerRead = 1
  readonly rounding = roundingOfLogs
  private readonly fields: Fields
  private readonly kernels: Kernels

  constructor(private readonly machine: Machine) {
    this.fields = new Fields(machine)
    this.kernels = new Kernels(machine)
  }

  allocate(size: number): WasmField {
    return this.fields.allocate(size)
  }

  upload(logs: Float64Array): WasmField {
    const field = this.allocate(logs.length)
    this.machine.heap.floats.set(logs, field.address / 8)
    return field
  }

  kernel(geometry: Geometry, rows?: Cells, columns?: Cells, isBrief = false): WasmKernel {
    return this.kernels.create(geometry, rows, columns, isBrief)
  }

  free(...items: readonly (WasmField | WasmKernel)[]): void {
    for (const item of items) {
      if ('geometry' in item) this.kernels.free(item)
      else this.fields.free(item)
    }
  }

  close(): void {
    this.fields.release()
    this.kernels.release()
    this.machine.releaseScratch()
  }

  apply(products: readonly Product<WasmField, WasmKernel>[]): void {
    const jobs: SmallGridJob[] = []
    for (const { out, kernel, x, transposed } of products) {
      const operator = transposed ? kernel.backward : kernel.forward
      const job = products.length > 1 ? operator.asJob?.(out.address, x.address) : undefined
      if (job) jobs.push(job)
      else operator.apply(out.address, x.address)
    }
    runSmallGrids(this.machine, jobs)
  }

  applySigned(products: readonly SignedProduct<WasmField, WasmKernel>[]): void {
    const jobs: SmallGridJob[] = []
    for (let i = 0; i < products.length; i++) {
      const product = products[i]
      const { out, kernel, x, transposed, inner, outer } = product
      const operator = transposed ? kernel.backward : kernel.forward
      if (operator.applySigned) {
        const alike = [product]
        while (i + 1 < products.length && differInXAlone(product, products[i + 1])) alike.push(products[++i])
        const [outs, xs] = [alike.map((each) => each.out.address), alike.map((each) => each.x.address)]
        operator.applySigned(outs, xs, [inner[0].address, inner[1]], [outer[0].address, outer[1]])
        continue
      }
      const job = operator.asJob?.(out.address, x.address)
      const finish = (stands: number) => stands || applyByParts(this, this, product)
      const signed = [inner[0].address, outer[0].address, inner[1], outer[1]] as const
      if (job)
        jobs.push({ recipe: job.recipe, out: job.out, x: job.x, work: job.work, scratch: job.scratch, signed, finish })
      else finish(0)
    }
    runSmallGrids(this.machine, jobs)
  }

  part(out: WasmField, x: WasmField, sign: number): void {
    this.machine.run('signedPart', paddedEntries(out.size), out.address, x.address, sign)
  }

  difference(out: WasmField, x: WasmField, y: WasmField): void {
    this.machine.run('difference', paddedEntries(out.size), out.address, x.address, y.address)
    this.machine.pad(out.address, out.size, -Infinity)
  }

  multiply(out: WasmField, factors: readonly Factor<WasmField>[], logScale = 0): void {
    const { machine } = this
    const extent = paddedEntries(out.size)
    const [first, second] = [factors[0], factors[1]]
    if (factors.length === 2 && first[1] !== 0 && second[1] !== 0) {
      machine.run('combineTwo', extent, out.address, first[0].address, first[1], second[0].address, second[1], logScale)
      return
    }
    const list = machine.buffers[0].reserve(2 * factors.length)
    const { floats, words } = machine.heap
    let count = 0
    for (const factor of factors) {
      if (factor[1] === 0) continue
      words[list / 4 + 4 * count] = factor[0].address
      floats[list / 8 + 2 * count++ + 1] = factor[1]
    }
    machine.run('combine', extent, out.address, list, count, logScale)
    if (count === 0) machine.pad(out.address, out.size, -Infinity)
  }

  add(out: WasmField, x: WasmField, y: WasmField): void {
    this.machine.run('addSigned', paddedEntries(out.size), out.address, x.address, y.address, 1)
  }

  excess(out: WasmField, x: WasmField, y: WasmField): void {
    this.machine.run('addSigned', paddedEntries(out.size), out.address, x.address, y.address, -1)
  }

  powerMean(out: WasmField, x: WasmField, y: WasmField, p: number, q: number, power: number): void {
    const limit = seriesLimit(this.precision)
    this.machine.run('powerMean', paddedEntries(out.size), out.address, x.address, y.address, p, q, power, limit)
  }

  extrapolate(out: WasmField, x: WasmField, previous: WasmField, momentum: number, logLimit: number): void {
    this.machine.run(
      'extrapolate',
      paddedEntries(out.size),
      out.address,
      x.address,
      previous.address,
      momentum,
      logLimit,
    )
  }

  normalize(x: WasmField): Scalar {
    const [greatest, rest] = this.logSumParts(x)
    // In two steps: beside a huge logarithm, the log of the remaining sum would be rounded away.
    this.multiply(x, [[x, 1]], -greatest)
    this.multiply(x, [[x, 1]], -rest)
    return hostScalar(greatest + rest)
  }

  logSum(x: WasmField): Scalar {
    const [greatest, rest] = this.logSumParts(x)
    return hostScalar(greatest + rest)
  }

  logMax(x: WasmField): Scalar {
    return hostScalar(this.machine.greatest(x.address, x.size))
  }

  distance(x: WasmField, y: WasmField): Scalar {
    return hostScalar(this.machine.total('distance', paddedEntries(x.size), x.address, y.address))
  }

  meanLog(masses: WasmField, x: WasmField): Scalar {
    return hostScalar(this.machine.total('weigh', paddedEntries(x.size), 0, masses.address, x.address))
  }

  meanLogProducts(masses: WasmField, x: WasmField, ys: readonly WasmField[]): Scalar[] {
    const { machine } = this
    const extent = paddedEntries(x.size)
    if (ys.length === 1) {
      const own = { items: extent.items, workPerItem: extent.workPerItem, step: extent.step, scratch: chunkOf(extent) }
      return [hostScalar(machine.total('weighedDot', own, masses.address, x.address, ys[0].address))]
    }
    const weights = machine.buffers[0].reserve(extent.items)
    machine.run('weigh', extent, weights, masses.address, x.address)
    return ys.map((y) => hostScalar(machine.total('dot', extent, weights, y.address)))
  }

  transportCost(kernel: WasmKernel, a: WasmField, b: WasmField): Scalar {
    return hostScalar(kernel.geometry.epsilon * kernel.forward.scaledCost(a.address, b.address))
  }

  read(scalars: readonly HostScalar[]): number[] {
    return readHostScalars(scalars)
  }

  download(field: WasmField): Float64Array {
    return this.machine.heap.view(field.address, field.size).slice()
  }

  private logSumParts(x: WasmField): [number, number] {
    const greatest = this.machine.greatest(x.address, x.size)
    return [greatest, Math.log(this.machine.total('sumOfExponentials', paddedEntries(x.size), x.address, greatest))]
  }
}
