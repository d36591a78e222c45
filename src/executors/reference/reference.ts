import { extremes, sumOver, tabulate } from '../../measures/vectors.js'
import type { Executor } from '../executor.js'
import { hostScalar, readHostScalars, roundingOfLogs } from '../host-scalar.js'
import { applyByParts, type Signs } from '../signed.js'
import type { Factor, Field, Product, SignedProduct, Workspace } from '../workspace.js'
import { referenceKernel, type ReferenceKernel } from './kernel.js'
import { logTotal } from './log-sum-exp.js'

/** A field is held as its logarithms, so no number leaves the range of a float. */
interface LogField extends Field {
  logs: Float64Array
}

const logField = (logs: Float64Array): LogField => ({ size: logs.length, logs })

function expectation(masses: LogField, value: (cell: number) => number) {
  return hostScalar(
    sumOver(masses.size, (i) => {
      const mass = Math.exp(masses.logs[i])
      return mass === 0 ? 0 : mass * value(i)
    }),
  )
}

function logOfProduct(factors: readonly Factor<LogField>[], cell: number): number {
  let total = 0
  for (const [{ logs }, power] of factors) {
    if (power === 0) continue
    if (logs[cell] === -Infinity) return -Infinity
    total += power * logs[cell]
  }
  return total
}

function logOfSum(x: number, y: number): number {
  const [smaller, greater] = [Math.min(x, y), Math.max(x, y)]
  return smaller === -Infinity ? greater : greater + Math.log1p(Math.exp(smaller - greater))
}

const logOfExcess = (x: number, y: number): number => (x > y ? x + Math.log(-Math.expm1(y - x)) : -Infinity)

function logOfPowerMean(x: number, y: number, p: number, q: number, power: number): number {
  if (y > x) return logOfPowerMean(y, x, q, p, power)
  const lost = q * Math.expm1(power * (y - x))
  return x + (lost > -0.5 ? Math.log1p(lost) : Math.log(p + q * Math.exp(power * (y - x)))) / power
}

const signs: Signs<LogField> = {
  part(out, x, sign) {
    out.logs = x.logs.map((value) => (value > -Infinity ? Math.log(Math.max(sign * value, 0)) : value))
  },
  difference(out, x, y) {
    out.logs = x.logs.map((log, i) => Math.exp(log) - Math.exp(y.logs[i]))
  },
}

const open = (): Workspace => ({
  precision: 2 ** -53,
  sweepsPerRead: 1,
  rounding: roundingOfLogs,

  allocate: (size) => ({ size }),
  upload: (logs) => logField(logs.slice()),
  kernel: referenceKernel,
  // The garbage collector does both.
  free() {},
  close() {},

  apply(products: readonly Product<LogField, ReferenceKernel>[]) {
    for (const { out, kernel, x, transposed } of products)
      out.logs = transposed ? kernel.applyTransposed(x.logs) : kernel.apply(x.logs)
  },
  applySigned(products: readonly SignedProduct<LogField>[]) {
    for (const product of products) applyByParts(this, signs, product)
  },
  multiply(out: LogField, factors: readonly Factor<LogField>[], logScale = 0) {
    out.logs = tabulate(out.size, (i) => logOfProduct(factors, i) + logScale)
  },
  add(out: LogField, x: LogField, y: LogField) {
    out.logs = tabulate(out.size, (i) => logOfSum(x.logs[i], y.logs[i]))
  },
  excess(out: LogField, x: LogField, y: LogField) {
    out.logs = tabulate(out.size, (i) => logOfExcess(x.logs[i], y.logs[i]))
  },
  powerMean(out: LogField, x: LogField, y: LogField, p: number, q: number, power: number) {
    out.logs = tabulate(out.size, (i) => logOfPowerMean(x.logs[i], y.logs[i], p, q, power))
  },
  extrapolate(out: LogField, x: LogField, previous: LogField, momentum: number, logLimit: number) {
    out.logs = x.logs.map((log, i) =>
      log === -Infinity ? log : log + momentum * Math.min(logLimit, Math.max(-logLimit, log - previous.logs[i])),
    )
  },
  normalize(x: LogField) {
    // In two steps: beside a huge logarithm, the log of the remaining sum would be rounded away.
    const [, greatest] = extremes(x.logs)
    const shifted = x.logs.map((log) => log - greatest)
    const rest = logTotal(shifted)
    x.logs = shifted.map((log) => log - rest)
    return hostScalar(greatest + rest)
  },

  logSum: (x: LogField) => hostScalar(logTotal(x.logs)),
  logMax: (x: LogField) => hostScalar(extremes(x.logs)[1]),
  distance: (x: LogField, y: LogField) =>
    hostScalar(sumOver(x.size, (i) => Math.abs(Math.exp(x.logs[i]) - Math.exp(y.logs[i])))),
  meanLog: (masses: LogField, x: LogField) => expectation(masses, (i) => x.logs[i]),
  meanLogProducts: (masses: LogField, x: LogField, ys: readonly LogField[]) =>
    ys.map((y) => expectation(masses, (i) => x.logs[i] * y.logs[i])),
  transportCost: (kernel: ReferenceKernel, a: LogField, b: LogField) =>
    hostScalar(kernel.transportCost(a.logs, b.logs)),

  read: readHostScalars,
  download: (field: LogField) => field.logs.slice(),
})

/** Plain float64 TypeScript with one exponential a term: slow, and written to be read. */
export const reference: Executor<'sync'> = {
  name: 'reference',
  mode: 'sync',
  capacity: 2 ** 29,
  finestTolerance: 0,
  open,
}
