import { axis, computed, densityOf, input, prediction } from './marks.js'

/** The chart shows positions from −REACH to REACH. */
const REACH = 4.4
const [TOP, BOTTOM] = [36, 26]
/** Room above the taller input for the product barycenter, which is narrower. */
const HEADROOM = 1.5

function frameOf({ clientWidth: width, clientHeight: height }, inputs) {
  const ceiling = HEADROOM * Math.max(...inputs.map((law) => densityOf(law, law.mean[0])))
  return {
    top: TOP,
    dot: width < 500 ? 1.5 : 2.3,
    x: (position) => (width * (position + REACH)) / (2 * REACH),
    y: (density) => height - BOTTOM - ((height - BOTTOM - TOP) * density) / ceiling,
  }
}

/** `measures` holds, by method, the computed barycenters that there are so far. */
export function drawChart(svg, { inputs, predictions }, measures) {
  const frame = frameOf(svg, inputs)
  const layer = (laws, mark) =>
    Object.entries(laws)
      .map(([method, law]) => (law ? `<g class="${method}">${mark(frame, law)}</g>` : ''))
      .join('')
  svg.innerHTML = `
    <clipPath id="below-top"><rect y="${TOP - 4}" width="100%" height="100%"/></clipPath>
    ${input(frame, inputs[0], 'A')}${input(frame, inputs[1], 'B')}${axis(frame, REACH)}
    <g class="predictions" clip-path="url(#below-top)">${layer(predictions, prediction)}</g>
    <g class="dots">${layer(measures, computed)}</g>`
}
