// Gives one picture the colours of another. With no files it draws two, and writes them beside the result.
import { parseArgs } from 'node:util'
import { readFile } from '../../dist/io/arrays.js'
import { checkWritable, writeWhole } from '../../dist/io/files.js'
import { encodePixels } from '../../dist/io/png.js'
import { framesOf, sheetOf } from '../../dist/pictures/layout.js'
import { recoloured } from './recolour.js'
import { dusk, noon } from './scenes.js'

const USAGE = 'Usage: node examples/maps/colour-transfer.js [PICTURE PALETTE] [--epsilon 0.01] [--out FILE.png]'

const sideBySide = (pictures) => sheetOf(framesOf(2, pictures.length), pictures, [0, 0, 0, 0])

async function pictureIn(path) {
  const { pixels } = await readFile(path, {})
  if (!pixels) throw new Error(`${path} is not a picture; give a PNG or a JPEG`)
  return pixels
}

try {
  const options = { epsilon: { type: 'string' }, out: { type: 'string', default: 'colour-transfer.png' } }
  const { values, positionals: paths } = parseArgs({ options, allowPositionals: true })
  if (paths.length !== 0 && paths.length !== 2) throw new Error('give two pictures, or none')
  if (!/\.png$/i.test(values.out)) throw new Error('--out must be a .png file')
  checkWritable(values.out, paths)
  const [picture, palette] = paths.length > 0 ? await Promise.all(paths.map(pictureIn)) : [noon(320), dusk(320)]
  const result = recoloured(picture, palette, values.epsilon && Number(values.epsilon))
  writeWhole(values.out, encodePixels(paths.length > 0 ? result : sideBySide([picture, palette, result])))
  console.log(`wrote ${values.out}`)
} catch (error) {
  console.error(`${error.message}\n${USAGE}`)
  process.exitCode = 2
}
