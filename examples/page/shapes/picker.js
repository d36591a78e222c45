import { paint } from './heatmap.js'
import { plateFromImage } from './image.js'
import { drawingPad } from './pad.js'
import { plateOf, pool } from './plate.js'
import { PRESETS } from './presets.js'

const OWN = 'own'

/** The choice of one shape: a preset, a drawing, or an image that is picked or dropped. Gives its measure for a grid's side. */
export function shapePicker(root, onChange) {
  const [select, fileInput, warning] = ['select', '[type="file"]', '.warning'].map((part) => root.querySelector(part))
  const ownOption = new Option('', OWN)
  let ownPlate
  let pooled
  let choices = 0

  function choose() {
    choices++
    pooled = undefined
    warning.textContent = ''
    onChange()
  }

  function chooseOwn(plate, name) {
    ownPlate = plate
    ownOption.text = name
    select.append(ownOption)
    select.value = OWN
    choose()
  }

  async function load(file) {
    if (!file) return
    const choice = ++choices
    const outcome = await plateFromImage(file).catch((error) => error)
    // The user may have chosen again while the image was being read.
    if (choice !== choices) return
    if (outcome instanceof Error) {
      warning.textContent = outcome.message
      return
    }
    chooseOwn(outcome, file.name)
  }

  select.append(...Object.keys(PRESETS).map((name) => new Option(name)))
  select.value = root.dataset.preset
  select.addEventListener('change', choose)
  fileInput.addEventListener('change', () => {
    load(fileInput.files[0])
    // Or picking the same file again, once mended, would not count as a change.
    fileInput.value = ''
  })
  const [pad, padButton] = ['.pad', '[name="draw"]'].map((part) => root.querySelector(part))
  drawingPad(pad, (plate) => plate.some((ink) => ink > 0) && chooseOwn(plate, 'Your drawing'))
  padButton.addEventListener('click', () => {
    pad.hidden = !pad.hidden
    padButton.ariaExpanded = String(!pad.hidden)
  })
  root.addEventListener('dragover', (event) => event.preventDefault())
  root.addEventListener('drop', (event) => {
    event.preventDefault()
    load(event.dataTransfer.files[0])
  })

  return (side) => {
    if (pooled?.masses.length !== side * side) {
      const preset = PRESETS[select.value]
      pooled = pool(preset ? plateOf((x, y) => preset(x - 0.5, y - 0.5)) : ownPlate, side)
      paint(root.querySelector('canvas'), pooled, 'input')
    }
    return pooled
  }
}
