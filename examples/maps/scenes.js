// Two landscapes, so that colour transfer has something to work on.
import { emptyPixels, fromHex } from '../../dist/pictures/pixels.js'

const clamp = (x) => Math.min(Math.max(x, 0), 1)
const mix = (from, to, share) => from.map((level, c) => level + clamp(share) * (to[c] - level))

/** From the first colour at 0 to the last at 1. */
export function ramp(...hexes) {
  const stops = hexes.map(fromHex)
  return (share) => {
    const place = clamp(share) * (stops.length - 1)
    const stop = Math.min(Math.floor(place), stops.length - 2)
    return mix(stops[stop], stops[stop + 1], place - stop)
  }
}

function hash(i, j) {
  const wave = 1e4 * Math.sin(12.3 * i + 71.9 * j + 0.37 * i * j)
  return wave - Math.floor(wave)
}

function noise(x, y) {
  const [i, j] = [Math.floor(x), Math.floor(y)]
  const [u, v] = [x - i, y - j].map((t) => t * t * (3 - 2 * t))
  const along = (row) => (1 - u) * hash(i, row) + u * hash(i + 1, row)
  return (1 - v) * along(j) + v * along(j + 1) - 0.5
}

/** Noise at five scales, about ±½. */
const rough = (x, y) => [1, 2, 4, 8, 16].reduce((total, k) => total + noise(k * x + k, k * y) / k, 0) / 1.5

function draw(width, colourAt) {
  const pixels = emptyPixels(width, Math.round(0.75 * width))
  for (let pixel = 0; pixel < width * pixels.height; pixel++) {
    const colour = colourAt((pixel % width) / width, Math.floor(pixel / width) / pixels.height)
    pixels.data.set([...colour.map((level) => 255 * level), 255], 4 * pixel)
  }
  return pixels
}

/** Wooded hills over a lake, by day. */
export function noon(width) {
  const [sky, hills] = [ramp('#3c7fd6', '#8fc0ec', '#e2f0f8'), ramp('#a6c2dc', '#6f98ac', '#4b8560', '#1c4424')]
  function overShore(x, y) {
    let colour = mix(sky(y / 0.5), [1, 1, 1], 3 * rough(4 * x + 3, 9 * y) - 0.15)
    for (let ridge = 0; ridge < 4; ridge++) {
      const crest = 0.38 + 0.08 * ridge + (0.22 - 0.035 * ridge) * rough((3 + ridge) * x, 7 * ridge + 2)
      const depth = ridge / 3.3 - 0.9 * (y - crest) + 0.06 * ridge * rough(40 * x, 40 * y) + 0.1
      colour = mix(colour, hills(depth), (y - crest) * width)
    }
    return colour
  }
  const shore = 0.7
  return draw(width, (x, y) => {
    if (y < shore) return overShore(x, y)
    const ripple = (y - shore) * noise(12 * x, 130 * y)
    return mix(overShore(x + 0.06 * ripple, shore - 1.5 * (y - shore) + 0.1 * ripple), fromHex('#1d4f78'), 0.3)
  })
}

/** The sun going down over the sea. */
export function dusk(width) {
  const [sky, sea] = [ramp('#46307a', '#a8488a', '#f07860', '#ffc670'), ramp('#b85a6c', '#4c2c66', '#15122e')]
  const horizon = 0.64
  return draw(width, (x, y) => {
    if (y > horizon) {
      const [depth, wave] = [(y - horizon) / (1 - horizon), rough(9 * x, 60 * y)]
      const glint = Math.exp(-(((x - 0.62) / (0.05 + 0.12 * depth)) ** 2)) * (0.6 + 2 * wave - 0.5 * depth)
      return mix(sea(depth + 0.25 * wave), fromHex('#ffcf80'), glint)
    }
    const fromSun = Math.hypot(x - 0.62, 0.75 * (y - 0.54))
    const glow = mix(sky(y / horizon + 0.4 * rough(3 * x, 14 * y)), fromHex('#ffe2a0'), Math.exp(-9 * fromSun))
    return mix(glow, fromHex('#fff6dc'), (0.05 - fromSun) * width)
  })
}
