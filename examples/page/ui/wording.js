export const ENGINE_NAMES = { wasm: 'WebAssembly', webgpu: 'WebGPU' }

export const sweepsText = (count) => `${count.toLocaleString('en')} ${count === 1 ? 'sweep' : 'sweeps'}`

/** Two digits, rounded up, so that what is shown is still a bound. */
export function boundText(bound) {
  if (!Number.isFinite(bound)) return '∞'
  const nearest = bound.toExponential(1)
  const lastDigit = 10 ** (Number(nearest.split('e')[1]) - 1)
  return Number(nearest) >= bound ? nearest : (Number(nearest) + lastDigit).toExponential(1)
}

/** One line about a worker's report. */
export function statusText({ type, iterations, result, error, engine }) {
  if (type === 'progress') return `solving: ${sweepsText(iterations)}`
  if (!result) return `Not solved: ${error.message}.`
  const near = result.distance === undefined ? '' : `L1 error ≤ ${boundText(result.distance)} · `
  const proof = `gap ≤ ${boundText(result.gap)} · ${sweepsText(result.iterations)} · ${near}${ENGINE_NAMES[engine]}`
  if (error?.kind !== 'NotConverged') return proof
  return `Did not converge, so this is only the last iterate; try a larger ε. ${proof}`
}
