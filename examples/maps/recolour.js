// Colour transfer: a picture's colours are a measure in the RGB cube, and the map moves them onto another's.
import { barycentricMap, measure, normalize, regularGrid, unwrap } from 'debiased-sinkhorn'

const SIDE = 41
const CUBE = unwrap(regularGrid([SIDE, SIDE, SIDE]))

/** Visits the eight cells round each pixel's colour, with the shares that interpolate between them. */
function eachCorner({ data, full }, visit) {
  for (let pixel = 0; 4 * pixel < data.length; pixel++) {
    for (let corner = 0; corner < 8; corner++) {
      let [cell, share] = [0, 1]
      for (let c = 0; c < 3; c++) {
        const place = ((SIDE - 1) * data[4 * pixel + c]) / full
        const index = Math.min(Math.floor(place), SIDE - 2) + ((corner >> c) & 1)
        cell = cell * SIDE + index
        share *= 1 - Math.abs(place - index)
      }
      visit(pixel, cell, share)
    }
  }
}

/** A pixel counts as much as it is opaque. */
function coloursOf(pixels) {
  const histogram = new Float64Array(SIDE ** 3)
  eachCorner(pixels, (pixel, cell, share) => (histogram[cell] += share * pixels.data[4 * pixel + 3]))
  if (!histogram.some(Boolean)) throw new Error('a picture is wholly transparent, and so has no colours')
  return unwrap(measure(CUBE, unwrap(normalize(histogram))))
}

/** `picture` in the colours of `palette`. A larger ε gives a smoother map, which keeps more of the picture's detail. */
export function recoloured(picture, palette, epsilon = 0.01) {
  const { images } = unwrap(barycentricMap(coloursOf(picture), coloursOf(palette), { epsilon, tolerance: 1e-4 }))
  const levels = new Float32Array(picture.data.length)
  eachCorner(picture, (pixel, cell, share) => {
    for (let c = 0; c < 3; c++) levels[4 * pixel + c] += 255 * share * images.coordinates[3 * cell + c]
  })
  for (let i = 3; i < levels.length; i += 4) levels[i] = (255 * picture.data[i]) / picture.full
  return { ...picture, data: new Uint8ClampedArray(levels), full: 255 }
}
