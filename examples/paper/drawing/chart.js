import { ticksOf } from '../../../dist/pictures/plot.js'
import { strokeOf, text } from './sheet.js'

const MARGIN = { left: 58, right: 12, top: 22, bottom: 40 }

/**
 * Lines through `points` [x, y], each perhaps with an `errors` bar at every point. An axis is { range, label, ticks,
 * format }. What lies outside the ranges is cut off.
 */
export function chart({ title = '', x, y, lines, width = 320, height = 240 }) {
  const [across, up] = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom]
  const share = ({ range: [low, high] }, value) => (value - low) / (high - low)
  const toX = (value) => across * share(x, value)
  const toY = (value) => up * (1 - Math.min(20, Math.max(-1, share(y, value))))
  const marks = (axis, mark) =>
    (axis.ticks ?? ticksOf(axis.range)).map((tick) => mark(tick, (axis.format ?? String)(tick))).join('')
  const grid = 'stroke="#e4e4e4"'
  const paths = lines.map((line) => {
    const seen = line.points.filter(([at]) => Math.abs(share(x, at) - 0.5) < 0.52)
    const bars = (line.errors ?? []).map((error, i) => {
      const [at, value] = line.points[i]
      return `M${toX(at)} ${toY(value - error)}V${toY(value + error)}`
    })
    const course = seen.map(([at, value]) => `${toX(at).toFixed(1)} ${toY(value).toFixed(1)}`).join('L')
    return `<path d="M${course}${bars.join('')}" ${strokeOf(line)}/>`
  })
  const plot =
    marks(x, (tick, label) => `<path d="M${toX(tick)} 0V${up}" ${grid}/>${text(toX(tick), up + 16, label)}`) +
    marks(
      y,
      (tick, label) =>
        `<path d="M0 ${toY(tick)}H${across}" ${grid}/>${text(-6, toY(tick) + 4, label, 'text-anchor="end"')}`,
    ) +
    `<svg width="${across}" height="${up}">${paths.join('')}</svg>` +
    `<rect width="${across}" height="${up}" fill="none" stroke="#999999"/>` +
    text(across / 2, -8, title) +
    text(across / 2, up + 34, x.label ?? '') +
    text(-up / 2, -44, y.label ?? '', 'text-anchor="middle" transform="rotate(-90)"')
  return { width, height, svg: `<g transform="translate(${MARGIN.left} ${MARGIN.top})">${plot}</g>` }
}
