import { extremes, sumOver } from '../../measures/vectors.js'

/** log Σ e^term. Taking the greatest term out first leaves nothing that can overflow. */
export function logSumExp(terms: Float64Array): number {
  const [, greatest] = extremes(terms)
  if (greatest === -Infinity) return greatest
  let total = 0
  for (let i = 0; i < terms.length; i++) total += Math.exp(terms[i] - greatest)
  return greatest + Math.log(total)
}

/** The same for the long sums that stop tests read, whose rounding must not grow with their length. */
export function logTotal(logs: Float64Array): number {
  const [, greatest] = extremes(logs)
  return greatest === -Infinity
    ? greatest
    : greatest + Math.log(sumOver(logs.length, (i) => Math.exp(logs[i] - greatest)))
}
