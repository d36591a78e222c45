import { PLATE_SIDE } from './plate.js'

/** Some three cells of the default grid. */
const BRUSH = PLATE_SIDE / 20

/** A canvas to draw on with a mouse, a pen or a finger. After each stroke `onPlate` gets all that is on it. */
export function drawingPad(root, onPlate) {
  const canvas = root.querySelector('canvas')
  canvas.width = canvas.height = PLATE_SIDE
  const context = canvas.getContext('2d', { willReadFrequently: true })
  Object.assign(context, { lineWidth: BRUSH, lineCap: 'round', strokeStyle: 'white' })
  let last

  function drawTo({ clientX, clientY }) {
    const { left, top, width } = canvas.getBoundingClientRect()
    const next = [clientX - left, clientY - top].map((offset) => (offset * PLATE_SIDE) / width)
    context.beginPath()
    // A line of no length would leave no dot.
    context.moveTo(...(last ?? [next[0] + 0.01, next[1]]))
    context.lineTo(...next)
    context.stroke()
    last = next
  }

  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId)
    drawTo(event)
  })
  canvas.addEventListener('pointermove', (event) => last && drawTo(event))
  canvas.addEventListener('lostpointercapture', () => {
    last = undefined
    const { data } = context.getImageData(0, 0, PLATE_SIDE, PLATE_SIDE)
    onPlate(new Float32Array(PLATE_SIDE ** 2).map((_, i) => data[4 * i + 3]))
  })
  root.querySelector('[name="clear"]').addEventListener('click', () => context.clearRect(0, 0, PLATE_SIDE, PLATE_SIDE))
}
