import { resolve } from 'node:path'
import * as E from 'fp-ts/lib/Either.js'
import { encodingOf } from '../io/encoding.js'
import { about, checkWritable, readBytes, writeWhole } from '../io/files.js'
import { messageOf } from '../io/library-errors.js'
import { show } from '../measures/checks.js'
import { invalid, refuse } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { roundedUp } from '../measures/rounding.js'
import { sumOver } from '../measures/vectors.js'
import { verify } from '../proof/verify.js'
import type { Provable } from '../engine/run/proofs.js'
import { complain, onOneLine, type Terminal } from './terminal.js'

/** Just under what a JavaScript string holds. */
const MAX_BYTES = 500 * 2 ** 20
/** A proof has up to five numbers for each cell of each measure, and a number takes up to 25 bytes. */
const MAX_CELLS = 2 ** 22

/** JSON.parse keeps the last of two fields of one name, where a reader of the file would see the first. */
function checkUniqueKeys(json: string): void {
  const open: Set<unknown>[] = []
  for (const [token, key] of json.matchAll(/[{}]|("[^"\\]*(?:\\.[^"\\]*)*")\s*:|"[^"\\]*(?:\\.[^"\\]*)*"/g)) {
    if (token === '{') open.push(new Set())
    else if (token === '}') open.pop()
    else if (key) {
      const [name, seen] = [JSON.parse(key) as unknown, open[open.length - 1]]
      if (seen.has(name)) invalid(`the field ${show(name)} is given twice; remove one`)
      seen.add(name)
    }
  }
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json)
  } catch (thrown) {
    return invalid(`it is not JSON (${messageOf(thrown).replace(/\p{Cc}/gu, ' ')}); give a file that --proof wrote`)
  }
}

export const readProof = (path: string): unknown =>
  about(path, () => {
    const bytes = readBytes(path, MAX_BYTES)
    const json = new TextDecoder(encodingOf(bytes)).decode(bytes)
    const proof = parsed(json)
    checkUniqueKeys(json)
    return proof
  })

export interface ProofFlags {
  readonly proof?: string
  readonly out?: string
}

/**
 * Checks now that a proof can be written, so that no solve is wasted. Gives the function that writes a result's, with
 * the gap that the checker finds as its claim.
 */
export function openProof(
  terminal: Terminal,
  { proof: path, out }: ProofFlags,
  files: readonly string[],
  measures: readonly Measure[],
): ((result: Provable) => void) | undefined {
  if (path === undefined) return undefined
  if (out !== undefined && resolve(out) === resolve(path))
    invalid(`the result and --proof are both ${path}; name two files`)
  const cells = sumOver(measures.length, (k) => measures[k].masses.length)
  if (cells > MAX_CELLS)
    refuse(
      'TooLarge',
      `the measures have ${cells} cells in all, and a proof file holds ${MAX_CELLS}; leave --proof out`,
    )
  about(path, () => checkWritable(path, files))
  return ({ proof }) => {
    terminal.status('checking the proof')
    const checked = verify(proof)
    // The claim is the tightest bound, and `verify` says so if that one is conditional.
    const best = E.isRight(checked) ? (checked.right.conditional ?? checked.right) : undefined
    const claim = best && { gap: roundedUp(best.gap) }
    about(path, () => writeWhole(path, `${JSON.stringify({ ...proof, ...claim })}\n`))
    if (claim)
      terminal.stderr.write(
        `wrote ${onOneLine(path)}, which the checker ${best.assumptions.length > 0 ? 'bounds only conditionally,' : 'proves'} within ${claim.gap}\n`,
      )
    if (E.isLeft(checked)) complain(terminal, `wrote ${path}, but the checker refuses it: ${checked.left.message}`)
  }
}
