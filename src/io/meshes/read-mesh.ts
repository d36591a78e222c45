import { invalid } from '../../measures/errors.js'
import { about, readBytes } from '../files.js'
import type { Mesh } from './mesh.js'
import { decodeObj } from './obj.js'
import { decodeStl } from './stl.js'

/** 128 MiB: some three million faces, which take about 1 GiB once read. */
const MAX_BYTES = 2 ** 27

export const readMesh = (path: string): Mesh =>
  about(path, () => {
    const decode = /\.obj$/i.test(path) ? decodeObj : /\.stl$/i.test(path) ? decodeStl : undefined
    if (!decode) invalid('its name must end in .obj or .stl, which picks the format')
    const mesh = decode(readBytes(path, MAX_BYTES))
    return mesh.length > 0 ? mesh : invalid('it has no faces')
  })
