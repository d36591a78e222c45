import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { once } from 'node:events'
import { inTime } from '../../crosscheck/conform/trial.js'
import { linesOf } from '../../io/encoding.js'
import { messageOf } from '../../io/library-errors.js'
import { invalid } from '../../measures/errors.js'

const MAX_LINE = 2 ** 24
const KEPT_OF_STDERR = 2000
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** Its own process group lets us end what it starts in turn, as a shell script or a launcher does. Windows has none. */
const OWN_GROUP = process.platform !== 'win32'

/** A line, which is undefined if overlong; or the end of the output. */
export type Output = IteratorResult<string | undefined, void>

/** One run of the adapter's command. Neither it nor its children outlive `stop`, or this process. */
export class Child {
  private readonly lines: AsyncGenerator<string | undefined, void>
  private readonly closed: Promise<unknown>
  private upcoming?: Promise<Output>
  private stderr = ''
  private killed = false

  private constructor(private readonly running: ChildProcessWithoutNullStreams) {
    this.lines = linesOf(running.stdout, MAX_LINE)
    this.closed = new Promise((done) => running.once('close', done))
    running.stderr
      .setEncoding('utf8')
      .on('data', (text: string) => (this.stderr = (this.stderr + text).slice(-KEPT_OF_STDERR)))
    // A broken pipe shows as the end of the output, and is reported there.
    running.stdin.on('error', () => undefined)
    running.once('exit', this.kill)
    process.on('exit', this.kill)
    for (const signal of SIGNALS) process.on(signal, this.passOn)
  }

  static async start([file, ...args]: readonly string[]): Promise<Child> {
    try {
      const running = spawn(file, args, { detached: OWN_GROUP })
      await once(running, 'spawn')
      return new Child(running)
    } catch (thrown) {
      const missing = (thrown as NodeJS.ErrnoException).code === 'ENOENT'
      const reason = missing
        ? 'there is no such program; give each word of the command as an argument of its own'
        : messageOf(thrown)
      return invalid(`cannot start ${JSON.stringify(file)}: ${reason}`)
    }
  }

  private readonly kill = (): void => {
    // Once only: later the number might be another process's.
    if (this.killed) return
    this.killed = true
    process.off('exit', this.kill)
    for (const signal of SIGNALS) process.off(signal, this.passOn)
    try {
      process.kill(Number(this.running.pid) * (OWN_GROUP ? -1 : 1), 'SIGKILL')
    } catch {
      // It has ended, and left nothing behind.
    }
  }

  /** A group of its own does not hear Ctrl-C. */
  private readonly passOn = (signal: NodeJS.Signals): void => {
    this.kill()
    process.kill(process.pid, signal)
  }

  send(line: string): void {
    this.stderr = ''
    this.running.stdin.write(`${line}\n`)
  }

  /** The next line, which stays the next until it is taken: a wait that runs out loses nothing. */
  peek(): Promise<Output> {
    return (this.upcoming ??= this.lines.next().catch((): Output => ({ done: true, value: undefined })))
  }

  take(): void {
    this.upcoming = undefined
  }

  endInput(): void {
    this.running.stdin.end()
  }

  /** Gives it `grace` seconds to end by itself. Returns how it ended, with its last words on standard error. */
  async stop(grace: number): Promise<string> {
    this.endInput()
    await inTime(grace, this.closed)
    const { exitCode, signalCode, stdin, stdout, stderr } = this.running
    this.kill()
    for (const stream of [stdin, stdout, stderr]) stream.destroy()
    await this.closed
    const ending = signalCode
      ? `was ended by ${signalCode}`
      : exitCode === null
        ? 'closed its output'
        : `exited with code ${exitCode}`
    const lastWords = this.stderr
      .trim()
      .split(/\s*[\r\n]\s*/)
      .slice(-6)
      .join('\n')
    return lastWords ? `${ending}; its standard error ends:\n${lastWords}` : ending
  }
}
