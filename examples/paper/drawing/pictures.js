import { PNG } from 'pngjs'

const frame = (size) => `<rect width="${size}" height="${size}" fill="none" stroke="#cccccc"/>`

/** A square panel of `side` pixels each way, drawn `size` wide. `colourAt` gives a pixel's red, green and blue. */
export function picture(side, size, colourAt, { smooth = false } = {}) {
  const image = new PNG({ width: side, height: side })
  for (let pixel = 0; pixel < side * side; pixel++) image.data.set([...colourAt(pixel), 255], 4 * pixel)
  const source = `data:image/png;base64,${PNG.sync.write(image, { colorType: 2 }).toString('base64')}`
  const style = smooth ? '' : ' style="image-rendering:pixelated"'
  return {
    width: size,
    height: size,
    svg: `<image width="${size}" height="${size}" href="${source}"${style}/>${frame(size)}`,
  }
}

/** A measure on a square grid, with its greatest mass in black. The root keeps faint mass in view beside a peak. */
export function heatmap({ masses }, size) {
  const peak = masses.reduce((x, y) => Math.max(x, y))
  return picture(Math.sqrt(masses.length), size, (cell) => Array(3).fill(255 * (1 - Math.sqrt(masses[cell] / peak))))
}

/** A cloud in the unit square, as on a heatmap of `side` cells. A dot's area is its mass. */
export function dots({ support: { coordinates }, masses }, side, size) {
  const place = (x) => ((size * (0.5 + x * (side - 1))) / side).toFixed(1)
  const circles = Array.from(
    masses,
    (mass, i) =>
      `<circle cx="${place(coordinates[2 * i + 1])}" cy="${place(coordinates[2 * i])}" r="${(0.12 * size * Math.sqrt(mass)).toFixed(2)}"/>`,
  )
  return { width: size, height: size, svg: circles.join('') + frame(size) }
}
