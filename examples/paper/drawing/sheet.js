// A figure is a sheet of panels. A panel is { width, height, svg }.

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
export const INK = { input: '#777777', ibp: '#0072b2', product: '#d55e00', debiased: '#009e73', theory: '#000000' }

const GAP = 14

const escaped = (words) => String(words).replace(/&/g, '&amp;').replace(/</g, '&lt;')

export const text = (x, y, words, attributes = 'text-anchor="middle"') =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped(words)}</text>`

export const strokeOf = ({ ink, thickness = 2, dashed }) =>
  `fill="none" stroke="${ink}" stroke-width="${thickness}"${dashed ? ' stroke-dasharray="5 4"' : ''}`

export const heading = (words) => ({
  width: 8 * words.length,
  height: 14,
  svg: text(0, 12, words, 'font-weight="bold"'),
})

export const legend = (lines) =>
  lines.map((line) => ({
    width: 40 + 7 * line.name.length,
    height: 14,
    svg: `<path d="M0 7H26" ${strokeOf(line)}/>${text(32, 12, line.name, '')}`,
  }))

/** The panel with lines of text beneath it. */
export const captioned = ({ width, height, svg }, lines) => ({
  width,
  height: height + 18 * lines.length,
  svg: svg + lines.map((line, i) => text(width / 2, height + 16 + 18 * i, line)).join(''),
})

export function sheet(rows) {
  const placed = []
  let [width, top] = [0, GAP]
  for (const row of rows) {
    let left = GAP
    for (const panel of row) {
      placed.push(`<g transform="translate(${left} ${top})">${panel.svg}</g>`)
      left += panel.width + GAP
    }
    width = Math.max(width, left)
    top += Math.max(...row.map(({ height }) => height)) + GAP
  }
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${top}" viewBox="0 0 ${width} ${top}" font-family="sans-serif" font-size="13">\n` +
    `<rect width="100%" height="100%" fill="white"/>\n${placed.join('\n')}\n</svg>\n`
  )
}
