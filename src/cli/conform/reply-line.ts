import { isRecord } from '../../measures/checks.js'

/** A result's or an error's key, also in the single quotes of a printed Python dict. */
const REPLY_KEY = /["'](value|transportCost|barycenter|error)["']\s*:/
/** Not JSON, but Python, Julia and C's printf all write them. */
const NOT_FINITE = /(?<=[:,[]\s{0,4})[-+]?(nan|inf|infinity)(?=\s*[,\]}])/gi

function parsed(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** A reply, an attempt at one, or other output. */
export function readLine(line: string | undefined): { readonly reply: unknown } | 'malformed' | 'stray' {
  if (line === undefined) return 'malformed'
  if (!REPLY_KEY.test(line)) return 'stray'
  const reply = parsed(line) ?? parsed(line.replace(NOT_FINITE, 'null'))
  return isRecord(reply) ? { reply } : 'malformed'
}

export function quoted(line: string | undefined): string {
  if (line === undefined) return 'an overlong line'
  return JSON.stringify(line.length > 120 ? `${line.slice(0, 120)}…` : line)
}
