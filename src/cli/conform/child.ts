import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { once } from 'node:events'
import { inTime } from '../../crosscheck/conform/trial.js'
import { linesOf } from '../../io/encoding.js'
import { messageOf } from '../../io/library-errors.js'
import { invalid } from '../../measures/errors.js'
import { batchArguments } from './windows.js'

const MAX_LINE = 2 ** 24
const KEPT_OF_STDERR = 2000
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const ON_WINDOWS = process.platform === 'win32'

function launch([file, ...args]: readonly string[]): ChildProcessWithoutNullStreams {
  // Its own process group lets us end what it starts in turn, as a shell script or a launcher does.
  if (!ON_WINDOWS) return spawn(file, args, { detached: true })
  const forCmd = batchArguments([file, ...args], process.env.PATH)
  return forCmd
    ? spawn(process.env.ComSpec ?? 'cmd.exe', forCmd, { windowsVerbatimArguments: true })
    : spawn(file, args)
}

function killWithChildren(running: ChildProcessWithoutNullStreams): void {
  if (!ON_WINDOWS) return void process.kill(-Number(running.pid), 'SIGKILL')
  // Windows has no groups, and finds a process's children only while it lives.
  if (running.exitCode !== null) return
  spawnSync('taskkill', ['/pid', String(running.pid), '/t', '/f'])
  running.kill()
}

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

  static async start(command: readonly string[]): Promise<Child> {
    try {
      const running = launch(command)
      await once(running, 'spawn')
      return new Child(running)
    } catch (thrown) {
      const missing = (thrown as NodeJS.ErrnoException).code === 'ENOENT'
      const reason = missing
        ? 'there is no such program; give each word of the command as an argument of its own'
        : messageOf(thrown)
      return invalid(`cannot start ${JSON.stringify(command[0])}: ${reason}`)
    }
  }

  private readonly kill = (): void => {
    // Once only: later the number might be another process's.
    if (this.killed) return
    this.killed = true
    process.off('exit', this.kill)
    for (const signal of SIGNALS) process.off(signal, this.passOn)
    try {
      killWithChildren(this.running)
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
