import type { GeoTIFFImage } from 'geotiff'
import { invalid } from '../measures/errors.js'
import { checkCells } from '../measures/support.js'
import { extremes } from '../measures/vectors.js'
import type { Pixels } from '../pictures/pixels.js'
import { describeShape, type Contents, type Picture, type ReadOptions } from './array.js'
import { brightnessOf, checkPixels } from './brightness.js'
import { upright } from './exif.js'
import { decodeLater } from './library-errors.js'
import { stacked } from './strip.js'

const [WHITE_IS_ZERO, RGB, BITS_PER_SAMPLE] = [0, 2, 258]
/** The bit that marks a page as a smaller copy of another, or as its mask. */
const NO_PAGE_OF_ITS_OWN = 0b101

/** The library's types know only the first of these to be at hand, but every tag of one number is. */
const tagOf = (page: GeoTIFFImage, name: 'PhotometricInterpretation' | 'Orientation' | 'NewSubfileType') =>
  Number(page.getFileDirectory().getValue(name as 'PhotometricInterpretation') ?? NaN)

/** A page of one number a pixel, as it is stored. A map's mark for no data becomes NaN. */
async function numbersOf(page: GeoTIFFImage, { invert }: ReadOptions): Promise<Contents> {
  const [stored] = await decodeLater('TIFF', () => page.readRasters({ samples: [0] }))
  const noData = page.getGDALNoData()
  const values = Float64Array.from(stored).map((value) =>
    value === noData || value === Math.fround(noData ?? NaN) ? NaN : value,
  )
  const top = page.getSampleFormat() === 1 ? 2 ** page.getBitsPerSample() - 1 : extremes(values)[1]
  const isFlipped = (tagOf(page, 'PhotometricInterpretation') === WHITE_IS_ZERO) !== Boolean(invert)
  const raster = {
    width: page.getWidth(),
    height: page.getHeight(),
    data: isFlipped ? values.map((value) => top - value) : values,
  }
  const { width, height, data } = upright(raster, tagOf(page, 'Orientation'))
  return { shape: [height, width], values: data }
}

async function pixelsOf(page: GeoTIFFImage): Promise<Pixels> {
  const [width, height, colours] = [page.getWidth(), page.getHeight(), tagOf(page, 'PhotometricInterpretation')]
  const isDirect = colours <= RGB
  const samples = await decodeLater('TIFF', () =>
    isDirect ? page.readRasters({ interleave: true }) : page.readRGB({ interleave: true }),
  )
  const [depth, channels] = [samples.length / (width * height), colours < RGB ? 1 : 3]
  const full = isDirect ? 2 ** page.getBitsPerSample() - 1 : 255
  const data = new Uint16Array(4 * width * height).map((_, i) => {
    const [pixel, channel] = [i >> 2, i & 3]
    if (channel === 3) return depth > channels ? samples[depth * pixel + channels] : full
    const level = samples[depth * pixel + (channel % channels)]
    return colours === WHITE_IS_ZERO ? full - level : level
  })
  return upright({ width, height, data, full }, tagOf(page, 'Orientation'))
}

/** Whole numbers of up to 16 bits make a picture. Any others are data, and so are several pages: a volume, or a stack. */
export async function decodeTiff(bytes: Uint8Array, options: ReadOptions): Promise<Contents | Picture> {
  const { fromArrayBuffer } = await import('geotiff')
  const pages = await decodeLater('TIFF', async () => {
    const tiff = await fromArrayBuffer(new Uint8Array(bytes).buffer)
    const all = [await tiff.getImage(0)]
    const seen = new Set<number>()
    for (let next; (next = all[all.length - 1].getFileDirectory().nextIFDByteOffset) !== 0; seen.add(next)) {
      if (seen.has(next) || next >= bytes.length) throw new Error('its pages have no end')
      all.push(await tiff.getImage(all.length))
    }
    // The format's default, which the library lacks.
    for (const directory of all.map((page) => page.getFileDirectory()))
      if (!directory.hasTag('BitsPerSample')) directory.actualizedFields.set(BITS_PER_SAMPLE, [1])
    return all.filter((page, i) => i === 0 || !(tagOf(page, 'NewSubfileType') & NO_PAGE_OF_ITS_OWN))
  })
  const shapes = pages.map((page) => [page.getHeight(), page.getWidth()])
  if (shapes.some((shape) => !(shape[0] * shape[1] > 0))) invalid('it cannot be read as TIFF: a page has no pixels')
  if (new Set(shapes.map(describeShape)).size > 1)
    invalid(
      `its pages differ in size (${[...new Set(shapes.map(describeShape))].slice(0, 4).join(', ')}); save one a file`,
    )
  checkPixels(shapes[0][1], shapes[0][0])
  checkCells(`its ${pages.length} pages`, pages.length * shapes[0][0] * shapes[0][1])
  if (pages.length > 1) options.admit?.([pages.length, ...shapes[0]])

  const isPicture = (page: GeoTIFFImage) =>
    page.getSampleFormat() === 1 && page.getBitsPerSample() <= 16 && page.getGDALNoData() === null
  if (pages.length === 1 && isPicture(pages[0])) return { pixels: await pixelsOf(pages[0]) }
  const slices = []
  for (const page of pages) {
    if (!isPicture(page) && page.getSamplesPerPixel() > 1)
      invalid(`it has ${page.getSamplesPerPixel()} bands of numbers; save one a file`)
    const isGrey = page.getSamplesPerPixel() === 1 && !(tagOf(page, 'PhotometricInterpretation') > RGB)
    slices.push(isGrey ? await numbersOf(page, options) : brightnessOf(await pixelsOf(page), options))
  }
  return slices.length === 1 ? slices[0] : { ...stacked(slices), reading: [`${pages.length} pages`] }
}
