/** A picture whose strongest mark is fainter than this, out of 255, is blank. */
const LEAST_CONTRAST = 12
/** Marks below this share of the strongest are the grain of paper or of compression. */
const GRAIN = 0.2

/** The median red, green, blue and alpha along the picture's edge. */
function backgroundOf({ width, height, data }) {
  const edge = []
  for (let x = 0; x < width; x++) edge.push(x, (height - 1) * width + x)
  for (let y = 0; y < height; y++) edge.push(y * width, y * width + width - 1)
  return [0, 1, 2, 3].map((channel) => Uint8Array.from(edge, (i) => data[4 * i + channel]).sort()[edge.length >> 1])
}

/**
 * How much each pixel differs from the background, so that dark on white, light on black and anything on a transparent
 * ground all work. Undefined for a blank picture.
 */
export function inkOf(pixels) {
  const { data } = pixels
  const background = backgroundOf(pixels)
  const contrastAt = (i) => {
    const alpha = data[4 * i + 3]
    if (background[3] < 128) return Math.abs(alpha - background[3])
    const off = (channel) => Math.abs(data[4 * i + channel] - background[channel])
    return (Math.max(off(0), off(1), off(2)) * alpha) / 255
  }
  const contrasts = new Float32Array(data.length / 4).map((_, i) => contrastAt(i))
  const strongest = contrasts.reduce((most, contrast) => Math.max(most, contrast))
  if (strongest < LEAST_CONTRAST) return undefined
  return contrasts.map((contrast) => Math.max(contrast / strongest - GRAIN, 0))
}
