// Histograms and their barycenter as an SVG chart.
import type { Numbers } from '../measures/checks.js'
import { extremes } from '../measures/vectors.js'
import { CHANNELS, fromHex, hexOf } from './pixels.js'

export interface Series {
  readonly name: string
  /** Rising. */
  readonly positions: Numbers
  readonly masses: Numbers
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [900, 356, 76, 24, 16, 48]
const [ACROSS, UP] = [WIDTH - LEFT - RIGHT, HEIGHT - TOP - BOTTOM]
/** Okabe and Ito's, which the colour-blind can tell apart. */
const INKS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9']
const MANY_INK = '#999999'
const LONGEST_NAME = 28

/** Round numbers, about five of them. */
export function ticksOf([low, high]: readonly number[]): number[] {
  const rough = (high - low) / 5
  const unit = 10 ** Math.floor(Math.log10(rough))
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= 0.8 * rough) ?? 10)
  const first = Math.ceil(low / step - 1e-9)
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  )
}

const escaped = (words: string) =>
  words
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/>/g, '&gt;')

const text = (x: number, y: number, words: string | number, anchor: string) =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${escaped(String(words))}</text>`

/** Of the bins under each half pixel, the lowest and the highest: no narrow line is lost, and the file stays small. */
function binsWorthDrawing(xs: readonly number[], masses: Numbers): number[] {
  const kept = new Set([0])
  for (let start = 0, end = 0; start < xs.length; start = end) {
    let [low, high] = [start, start]
    for (; end < xs.length && xs[end] < xs[start] + 0.5; end++) {
      if (masses[end] < masses[low]) low = end
      if (masses[end] > masses[high]) high = end
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high))
  }
  return [...kept.add(xs.length - 1)]
}

/** One result is black. Several each blend the inputs' colours by their weights. */
export function plotOf(
  inputs: readonly Series[],
  results: readonly (Series & { readonly weights: readonly number[] })[],
  axisName = '',
): string {
  const [first, last] = extremes([...inputs, ...results].flatMap(({ positions }) => extremes(positions)))
  const range = last > first ? [first, last] : [first - 1, first + 1]
  const top = 1.05 * [...inputs, ...results].reduce((most, { masses }) => Math.max(most, extremes(masses)[1]), 0)
  const toX = (x: number) => LEFT + (ACROSS * (x - range[0])) / (range[1] - range[0])
  const toY = (mass: number) => TOP + UP * (1 - mass / top)
  function course({ positions, masses }: Series): string {
    const xs = Array.from(positions, toX)
    return binsWorthDrawing(xs, masses)
      .map((i) => `${xs[i].toFixed(1)} ${toY(masses[i]).toFixed(1)}`)
      .join('L')
  }

  const areMany = inputs.length > INKS.length
  const inkOf = (k: number) => (areMany ? MANY_INK : INKS[k])
  const blend = (weights: readonly number[]) =>
    results.length === 1
      ? '#000000'
      : hexOf(CHANNELS.map((c) => weights.reduce((sum, w, k) => sum + w * fromHex(inkOf(k))[c], 0)))
  const keys = [
    ...(areMany
      ? [{ name: `${inputs.length} inputs`, ink: MANY_INK }]
      : inputs.map(({ name }, k) => ({ name, ink: inkOf(k) }))),
    ...(results.length === 1 ? [{ name: results[0].name, ink: '#000000' }] : []),
  ]
  const keyAt = (i: number) => [LEFT + (i % 3) * (ACROSS / 3), HEIGHT + 8 + 20 * Math.floor(i / 3)]
  const height = keyAt(keys.length - 1)[1] + 18
  const shortened = (name: string) => (name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name)
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    ...ticksOf(range).map(
      (x) =>
        `<path d="M${toX(x).toFixed(1)} ${TOP}v${UP}" stroke="#e8e8e8"/>${text(toX(x), TOP + UP + 18, x, 'middle')}`,
    ),
    ...ticksOf([0, top]).map(
      (y) =>
        `<path d="M${LEFT} ${toY(y).toFixed(1)}h${ACROSS}" stroke="#e8e8e8"/>${text(LEFT - 6, toY(y) + 4, y, 'end')}`,
    ),
    text(LEFT + ACROSS / 2, TOP + UP + 36, axisName, 'middle'),
    `<g transform="rotate(-90)">${text(-TOP - UP / 2, 16, 'mass in a bin', 'middle')}</g>`,
    ...inputs.map(
      (series, k) =>
        `<path class="input" d="M${toX(series.positions[0]).toFixed(1)} ${toY(0)}L${course(series)}V${toY(0)}" fill="${inkOf(k)}" fill-opacity="${areMany ? 0 : 0.15}" stroke="${inkOf(k)}" stroke-opacity="0.7"/>`,
    ),
    ...results.map(
      (series) =>
        `<path class="result" d="M${course(series)}" fill="none" stroke="${blend(series.weights)}" stroke-width="1.6" stroke-linejoin="round"/>`,
    ),
    ...keys.map(({ name, ink }, i) => {
      const [x, y] = keyAt(i)
      return `<path d="M${x.toFixed(1)} ${y}h24" stroke="${ink}" stroke-width="3"/>${text(x + 30, y + 4, shortened(name), 'start')}`
    }),
    '</svg>\n',
  ].join('\n')
}
