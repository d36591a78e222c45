const NIGHT = [13, 17, 28]

/** From no mass to the most. The pictures are dark in either colour scheme. */
const RAMPS = {
  input: [NIGHT, [110, 118, 138], [214, 219, 230], [255, 255, 255]],
  ibp: [NIGHT, [28, 62, 150], [72, 140, 250], [205, 228, 255]],
  debiased: [NIGHT, [8, 92, 84], [36, 196, 156], [214, 255, 236]],
}

/** Somewhat above the cell mass below which lies half of all mass. The peak would let one ridge dim the rest. */
function brightLevel(masses) {
  let below = 0
  return 1.5 * masses.toSorted().find((mass) => (below += mass) >= 0.5)
}

function colourAt(ramp, share) {
  const place = Math.min(share, 1) * (ramp.length - 1)
  const stop = Math.min(Math.floor(place), ramp.length - 2)
  return ramp[stop].map((channel, c) => channel + (place - stop) * (ramp[stop + 1][c] - channel))
}

/** One pixel a cell. With no measure it clears the canvas. */
export function paint(canvas, measure, rampName) {
  const side = measure?.support.axes[0].length ?? 1
  canvas.width = canvas.height = side
  if (!measure) return
  const image = new ImageData(side, side)
  image.data.fill(255)
  const level = brightLevel(measure.masses)
  measure.masses.forEach((mass, i) => image.data.set(colourAt(RAMPS[rampName], mass / level), 4 * i))
  canvas.getContext('2d').putImageData(image, 0, 0)
}
