import { inkOf, takenWhole } from '../../../dist/pictures/ink.js'
import { PLATE_SIDE } from './plate.js'

/** The share of the plate's side that a picture takes. The rest is room for IBP's blur. */
const FILL = 7 / 8

/** A bitmap is decoded off the page's thread, but only an image element reads SVG. */
async function decode(file) {
  if (file.type !== 'image/svg+xml') return createImageBitmap(file)
  const image = new Image()
  image.src = URL.createObjectURL(file)
  await image.decode().finally(() => URL.revokeObjectURL(image.src))
  return image
}

async function pixelsOf(file) {
  const image = await decode(file)
  const scale = (FILL * PLATE_SIDE) / Math.max(image.width, image.height)
  const [width, height] = [image.width, image.height].map((length) => Math.max(Math.round(length * scale), 1))
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })
  context.imageSmoothingQuality = 'high'
  context.drawImage(image, 0, 0, width, height)
  image.close?.()
  return context.getImageData(0, 0, width, height)
}

/** The picture's ink in the middle of a plate, in its own proportions. What it throws is written for the user. */
export async function plateFromImage(file) {
  const pixels = await pixelsOf(file).catch((cause) => {
    throw new Error(`“${file.name}” could not be read as an image. Try a PNG, JPEG or SVG file.`, { cause })
  })
  const { width, height, data } = pixels
  const ink = inkOf({ width, height, data, full: 255 })
  if (!ink) throw new Error(`“${file.name}” is blank: nothing in it stands out from its background.`)
  const { amounts } = ink.background.kind === 'none' ? takenWhole(ink, false, 0) : ink
  const [left, top] = [width, height].map((length) => (PLATE_SIDE - length) >> 1)
  const plate = new Float32Array(PLATE_SIDE ** 2)
  for (let y = 0; y < height; y++)
    plate.set(amounts.subarray(y * width, (y + 1) * width), (top + y) * PLATE_SIDE + left)
  return plate
}
