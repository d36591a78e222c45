import type { Command } from 'commander'
import { answer } from '../crosscheck/answer.js'
import { asJson, type Reply } from '../crosscheck/request.js'
import { linesOf } from '../io/encoding.js'
import { messageOf } from '../io/library-errors.js'
import type { Terminal } from './terminal.js'

/** 2²⁸ characters: half of what a JavaScript string holds. */
const MAX_LINE = 2 ** 28

const EXAMPLES = `
Example:
  echo '{"task":"divergence","support":{"axes":[[0,1]]},"measures":[[0.9,0.1],[0.2,0.8]],"epsilon":1}' | debiased-sinkhorn solve

Each line gets one reply, flushed at once. A bad line gets {"error":{"kind":…,"message":…}}, and the next is served.`

async function replyTo(line: string | undefined): Promise<Reply> {
  if (line === undefined)
    return { error: { kind: 'TooLarge', message: `a line may have ${MAX_LINE} characters; use files for more` } }
  let request: unknown
  try {
    request = JSON.parse(line)
  } catch (thrown) {
    return {
      error: {
        kind: 'InvalidInput',
        message: `the line is not JSON (${messageOf(thrown)}); write one whole request a line`,
      },
    }
  }
  return answer(request)
}

export function addSolve(program: Command, { stdin, stdout }: Terminal): void {
  program
    .command('solve')
    .description('answer JSON requests, one a line, from standard input')
    .addHelpText('after', EXAMPLES)
    .action(async () => {
      for await (const line of linesOf(stdin, MAX_LINE)) {
        if (line?.trim() === '') continue
        const reply = asJson(await replyTo(line))
        // With nobody to read the replies, there is no reason to go on.
        if (await new Promise((flushed) => stdout.write(`${reply}\n`, flushed))) return
      }
    })
}
