// Pictures drawn by formula, and read back without the product's own readers.
import { readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { file } from './command.js'
import { png } from './file-makers.js'
import { range } from './fixtures.js'

/** `colourAt(x, y)` gives a grey, or red, green, blue and perhaps alpha. */
export function pixelsOf(width, height, colourAt) {
  const full = (colour) => (typeof colour === 'number' ? [colour, colour, colour, 255] : [...colour, 255].slice(0, 4))
  const data = Uint8ClampedArray.from(
    range(width * height).flatMap((i) => full(colourAt(i % width, Math.floor(i / width)))),
  )
  return { width, height, data, full: 255 }
}

export function pictureFile(name, width, height, colourAt) {
  const { data } = pixelsOf(width, height, colourAt)
  const rows = range(height).map((y) =>
    range(width).map((x) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))]),
  )
  return file(name, png(rows, { colour: 6 }))
}

export const disc = (cx, cy, radius, ink, paper) => (x, y) => (Math.hypot(x - cx, y - cy) <= radius ? ink : paper)

export function opened(path) {
  const { width, height, data } = PNG.sync.read(readFileSync(path))
  return { width, height, at: (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))] }
}

export const l1 = (xs, ys) => xs.reduce((total, x, i) => total + Math.abs(x - ys[i]), 0)
