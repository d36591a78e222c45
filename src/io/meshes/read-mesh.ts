import { invalid } from '../../measures/errors.js'
import { encodingOf } from '../encoding.js'
import { about, readBytes } from '../files.js'
import type { Mesh } from './mesh.js'
import { decodeObj } from './obj.js'
import { decodeStl } from './stl.js'

/** 128 MiB: some three million faces, which take about 1 GiB once read. */
const MAX_BYTES = 2 ** 27

/** By what it holds. Where that is neither, its name says whose complaint to give. */
function decoderOf(bytes: Uint8Array, path: string): typeof decodeObj {
  const start = new TextDecoder(encodingOf(bytes)).decode(bytes.subarray(0, 2 ** 16))
  if (start.includes('\0') || /^\s*solid/i.test(start)) return decodeStl
  if (/^\s*v\s+[-+.\d]/m.test(start) || /\.obj$/i.test(path)) return decodeObj
  return /\.stl$/i.test(path) ? decodeStl : invalid('it is neither a Wavefront .obj file nor an .stl one')
}

export const readMesh = (path: string): Mesh =>
  about(path, () => {
    const bytes = readBytes(path, MAX_BYTES)
    const mesh = decoderOf(bytes, path)(bytes)
    return mesh.length > 0 ? mesh : invalid('it has no faces')
  })
