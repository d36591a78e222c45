import { inTime, TIMED_OUT, type Exchange } from '../../crosscheck/conform/trial.js'
import type { VectorRequest } from '../../crosscheck/conform/vector.js'
import { Child, type Output } from './child.js'
import { quoted, readLine } from './reply-line.js'

/** Seconds to listen for output that trails a reply, which would otherwise be blamed on the next vector. */
const ECHO = 0.002
/** Seconds that an adapter gets to finish once its input has ended. */
const GRACE = 0.5
const MAX_STRAY_LINES = 10000

const strayOutput = (line: string | undefined): Exchange => ({
  failure: 'stray-output',
  message: `it wrote ${quoted(line)} besides one reply; send all else to standard error`,
})

/** The next line that is not blank, unless it comes later than `seconds` from now. */
async function nextLine(child: Child, seconds: number): Promise<Output | typeof TIMED_OUT> {
  for (const end = performance.now() + seconds * 1000; ;) {
    const output = await inTime((end - performance.now()) / 1000, child.peek())
    if (output === TIMED_OUT || output.done) return output
    child.take()
    if (output.value?.trim() !== '') return output
    if (performance.now() > end) return TIMED_OUT
  }
}

/** Requests to a command, one at a time. Whenever replies might be out of step with requests, it is started afresh. */
export class Conversation {
  private child?: Child

  constructor(
    private readonly command: readonly string[],
    private readonly timeout: number,
  ) {}

  async ask(request: VectorRequest): Promise<Exchange> {
    const child = (this.child ??= await Child.start(this.command))
    child.send(JSON.stringify(request))
    const deadline = performance.now() + this.timeout * 1000
    let stray: Exchange | undefined
    for (let count = 0; count < MAX_STRAY_LINES; count++) {
      const output = await nextLine(child, (deadline - performance.now()) / 1000)
      if (output === TIMED_OUT) return stray ? this.abandon(stray) : this.abandon(await this.silence(child))
      if (output.done) return { failure: 'crash', message: `before it replied it ${await this.end()}` }
      const read = readLine(output.value)
      if (read === 'malformed')
        return this.abandon({
          failure: 'malformed',
          message: `a reply must be one line of JSON, but this is ${quoted(output.value)}`,
        })
      if (read !== 'stray') {
        const trailing = await nextLine(child, ECHO)
        return trailing === TIMED_OUT || trailing.done
          ? (stray ?? read)
          : this.abandon(stray ?? strayOutput(trailing.value))
      }
      stray ??= strayOutput(output.value)
    }
    return this.abandon(stray as Exchange)
  }

  async end(grace = GRACE): Promise<string | undefined> {
    const { child } = this
    this.child = undefined
    return child?.stop(grace)
  }

  private async abandon(exchange: Exchange): Promise<Exchange> {
    await this.end(0)
    return exchange
  }

  /** The commonest hang is a reply that sits in a buffer, and that shows when the input ends. */
  private async silence(child: Child): Promise<Exchange> {
    child.endInput()
    const late = await nextLine(child, Math.min(GRACE, this.timeout))
    const hint =
      late === TIMED_OUT || late.done
        ? ''
        : ', but one came when its input ended; answer line by line, and flush each reply'
    return { failure: 'timeout', message: `no reply in ${this.timeout} s${hint}` }
  }
}
