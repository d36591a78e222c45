import { existsSync, readFileSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { writeWhole } from '../../../dist/io/files.js'

const FORMAT = 1

const isScore = (score) =>
  typeof score?.method === 'string' &&
  [score.dictionary, score.epsilon, score.accuracy, score.seconds].every(Number.isFinite)

/** The scores so far, kept in a file so that a run can be stopped and taken up again. */
export function openLedger(path, protocol) {
  let scores = []
  if (existsSync(path)) {
    const mend = 'move it away to start afresh, or name another folder with --out'
    let stored
    try {
      stored = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''))
    } catch (cause) {
      throw new Error(`${path} cannot be read (${cause.message}); ${mend}`, { cause })
    }
    if (stored?.format !== FORMAT || !Array.isArray(stored.scores) || !stored.scores.every(isScore))
      throw new Error(`${path} is not a list of scores in format ${FORMAT}; ${mend}`)
    if (!isDeepStrictEqual(stored.protocol, protocol))
      throw new Error(`${path} holds the scores of other settings; ${mend}`)
    scores = stored.scores
  }
  return {
    scores,
    record(score) {
      scores.push(score)
      writeWhole(path, `${JSON.stringify({ format: FORMAT, protocol, scores }, undefined, 1)}\n`)
    },
  }
}
