#!/usr/bin/env node
import { runCommand } from './program.js'
import { startClock } from './progress/clock.js'
import { Exit } from './terminal.js'

let isOutputLost = false

// A reader that has had enough, such as `head`, is no fault: the command ends as it would have, and writes its files.
process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  if (code === 'EPIPE' || isOutputLost) return
  isOutputLost = true
  process.stderr.write(
    `debiased-sinkhorn: standard output cannot be written: ${code === 'ENOSPC' ? 'the disk is full' : message}\n`,
  )
  process.exitCode = Exit.badInput
})
process.stderr.on('error', () => undefined)

const code = await runCommand(process.argv.slice(2), process, startClock(process.stderr.isTTY))
process.exitCode ??= code
