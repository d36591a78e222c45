import { invalid } from '../measures/errors.js'

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown))

/** Runs another library's decoder, for which any exception means a damaged file. */
export function decodeAs<A>(format: string, decode: () => A): A {
  try {
    return decode()
  } catch (thrown) {
    return invalid(`it cannot be read as ${format}: ${messageOf(thrown)}`)
  }
}

/** The same for a decoder that waits. */
export const decodeLater = <A>(format: string, decode: () => Promise<A>): Promise<A> =>
  Promise.resolve()
    .then(decode)
    .catch((thrown: unknown) => invalid(`it cannot be read as ${format}: ${messageOf(thrown)}`))
