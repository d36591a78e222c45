import * as E from 'fp-ts/lib/Either.js'
import { extremes, sumOver } from '../measures/vectors.js'
import type { Algebra } from './algebra.js'
import { synchronous } from './evaluation.js'

/** A vector, held as the logarithms of its entries. A zero is −∞. */
export type LogVector = readonly number[]

/** The rows of −C/ε. */
export type LogKernel = readonly LogVector[]

/** The largest term is factored out, so that the sum neither overflows nor underflows. */
function logSumExp(logs: LogVector): number {
  const [, largest] = extremes(logs)
  if (largest === -Infinity) return largest
  return largest + Math.log(sumOver(logs.length, (i) => Math.exp(logs[i] - largest)))
}

/** Dense matrices in float64. It works on logarithms, because exp(−C/ε) underflows at a small ε. */
export const logDomain: Algebra<'Either', LogVector, LogKernel, number> = {
  evaluation: synchronous,
  vector: (entries) => Array.from(entries, (entry) => Math.log(entry)),
  kernel: (cost, epsilon) => cost.map((row) => Array.from(row, (entry) => -entry / epsilon)),
  times: (x, y) => x.map((log, i) => log + y[i]),
  over: (x, y) => x.map((log, i) => log - y[i]),
  sqrt: (x) => x.map((log) => log / 2),
  geometricMean: (xs, weights) => xs[0].map((_, i) => sumOver(xs.length, (k) => weights[k] * xs[k][i])),
  normalize(x) {
    const logTotal = logSumExp(x)
    return x.map((log) => log - logTotal)
  },
  apply: (kernel, x) => kernel.map((row) => logSumExp(row.map((log, j) => log + x[j]))),
  applyTransposed: (kernel, x) => kernel[0].map((_, j) => logSumExp(kernel.map((row, i) => row[j] + x[i]))),
  meanLog: (masses, x) => E.right(sumOver(x.length, (i) => (masses[i] === -Infinity ? 0 : Math.exp(masses[i]) * x[i]))),
  distance: (x, y) => E.right(sumOver(x.length, (i) => Math.abs(Math.exp(x[i]) - Math.exp(y[i])))),
  linearCombination: (coefficients, values) => sumOver(values.length, (i) => coefficients[i] * values[i]),
  toNumbers: (x) => E.right(x.map((log) => Math.exp(log))),
  toNumber: (value) => value,
}
