// A gradient flow: points go down the gradient of S_ε, or of OT^⊗, until they are spread like a target.
import { cloud, measure, normalize, positionGradients, unwrap } from 'debiased-sinkhorn'

export const evenlyOn = (points) => unwrap(measure(unwrap(cloud(points)), unwrap(normalize(points.map(() => 1)))))

/** The points before each step and after the last, with the value there. A `rate` of 1 would go all the way to the map. */
export function flow(start, target, { steps, rate, ...options }) {
  const states = []
  for (let points = start; states.length <= steps;) {
    const { value, gradients } = unwrap(positionGradients(evenlyOn(points), target, { tolerance: 1e-4, ...options }))
    states.push({ points, value })
    // A point's gradient is in proportion to its mass.
    const length = (rate * points.length) / 2
    points = points.map((point, i) => point.map((x, axis) => x - length * gradients[0][i * point.length + axis]))
  }
  return states
}
