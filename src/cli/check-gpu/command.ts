import type { Command } from 'commander'
import * as E from 'fp-ts/lib/Either.js'
import type { Executor } from '../../executors/executor.js'
import { wasm } from '../../executors/wasm/wasm.js'
import { requestGpu, webgpu } from '../../gpu/index.js'
import { accepted } from '../../measures/errors.js'
import { positive } from '../flags.js'
import { Exit, onOneLine, type ExitCode, type Terminal } from '../terminal.js'
import { lastOf, SERIES, type Trial } from './trials.js'

const EXAMPLES = `
Examples:
  npm install webgpu
  debiased-sinkhorn check-gpu

Each problem is solved on the GPU alone, as far as float32 allows, and then by wasm to the same tolerance. An ordinary
solve is finished on the CPU, which would hide a fault of the GPU. Compiling is not timed.
Exit code 0 means that every answer is within its stated bound; 1, that one is not; 2, that there is no adapter.`

const row = (name: string, ...cells: string[]) =>
  `${name.padEnd(34)}${cells.map((cell) => cell.padStart(11)).join('')}\n`

const inMilliseconds = (seconds: number) => `${Math.ceil(1000 * seconds).toLocaleString('en')} ms`

async function timed(trial: Trial, executor: Executor, tolerance?: number) {
  const solve = async (maxIterations?: number) => {
    const outcome = trial.solve({ executor, tolerance, maxIterations })
    return typeof outcome === 'function' ? outcome() : outcome
  }
  await solve(2)
  const start = performance.now()
  return { outcome: await solve(), seconds: (performance.now() - start) / 1000 }
}

/** Prints the trial's line. Gives the longer of the two times, or nothing if the GPU failed. */
async function race(terminal: Terminal, trial: Trial, gpu: Executor): Promise<number | undefined> {
  const fail = (why: string) => void terminal.stdout.write(`${trial.name}: FAILED: ${onOneLine(why)}\n`)
  terminal.status(trial.name)
  // Only an executor that states a finest tolerance is followed by the CPU.
  const onGpu = await timed(trial, { ...gpu, finestTolerance: 0 }, trial.isValue ? gpu.finestTolerance : undefined)
  if (E.isLeft(onGpu.outcome)) return fail(onGpu.outcome.left.message)
  const onCpu = await timed(trial, wasm, onGpu.outcome.right.tolerance)
  const expected = lastOf(onCpu.outcome)
  if (!expected || !trial.holds(onGpu.outcome.right, expected)) return fail('float64 does not bear out its bound')
  const speed = `${Number((onCpu.seconds / onGpu.seconds).toPrecision(2))}×`
  terminal.stdout.write(row(trial.name, inMilliseconds(onGpu.seconds), inMilliseconds(onCpu.seconds), speed))
  return Math.max(onGpu.seconds, onCpu.seconds)
}

async function isSound(terminal: Terminal, gpu: Executor, patience: number): Promise<boolean> {
  terminal.stdout.write(row('', 'webgpu', 'wasm', 'speed-up'))
  for (const series of SERIES) {
    for (const makeTrial of series) {
      const seconds = await race(terminal, makeTrial(), gpu)
      if (seconds === undefined) return false
      if (seconds > patience) break
    }
  }
  return true
}

async function run(terminal: Terminal, { seconds }: { readonly seconds: number }): Promise<ExitCode> {
  const { device, description, isSoftware } = accepted(await requestGpu()())
  terminal.stdout.write(`adapter: ${onOneLine(description)}${isSoftware ? ', emulated on the CPU' : ''}\n`)
  const passed = await isSound(terminal, webgpu(device), seconds).finally(() => device.destroy())
  if (passed) terminal.stdout.write('PASSED: the known answers are right, and float64 bears out every bound.\n')
  return passed ? Exit.fine : Exit.checkFailed
}

export function addCheckGpu(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  program
    .command('check-gpu')
    .description("check this machine's WebGPU adapter, and time it beside wasm")
    .option('--seconds <s>', 'try no larger size once a solve has taken this long', positive, 1)
    .addHelpText('after', EXAMPLES)
    .action(async (flags: { seconds: number }) => finish(await run(terminal, flags)))
}
