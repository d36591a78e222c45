// What a ρ costs, beside the balanced solve of the same inputs.
import { barycenter, sinkhornDivergence, unwrap } from 'debiased-sinkhorn'
import { spectrum } from '../examples/shapes.js'
import { inTurns, timed } from './timing.js'

const RHOS = [undefined, 0.01, 1, 100, 1e4, 1e8, 1e12]

function row(title, solve) {
  const sweeps = RHOS.map((rho) => unwrap(solve(rho)).iterations)
  const seconds = inTurns(
    3,
    RHOS.map((rho) => () => timed(() => solve(rho)).seconds),
  )
  console.log(`  ${title}`)
  RHOS.forEach((rho, i) =>
    console.log(
      `    ${String(rho ?? 'balanced').padEnd(14)}${String(sweeps[i]).padStart(6)} sweeps  ${(seconds[i] / seconds[0]).toFixed(1)}×`,
    ),
  )
}

export function unbalanced({ ellipses }) {
  console.log('Sweeps, and the time over that of the balanced solve, for each ρ')
  row('The barycenter of the ellipses', (rho) => barycenter(ellipses, { epsilon: 0.002, rho }))
  row('S_ε between two of them', (rho) => sinkhornDivergence(ellipses[0], ellipses[1], { epsilon: 0.002, rho }))
  const spectra = [0, 0.01].map((shift) => spectrum(2000, shift))
  row('The barycenter of two spectra of 2,000 bins', (rho) => barycenter(spectra, { epsilon: 1e-5, rho }))
}
