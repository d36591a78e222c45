// A sound adapter that misbehaves as its first argument says, on the uniform reference alone.
import { spawn } from 'node:child_process'
import { closeSync, writeFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { plainSolver } from './plain-solver.js'

const [behaviour, pidFile] = process.argv.slice(2)
const write = (text) => process.stdout.write(text)
const stayAlive = () => setInterval(() => undefined, 1000)

function startHelper() {
  const helper = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60000)'], { stdio: 'inherit' })
  writeFileSync(pidFile, `${process.pid} ${helper.pid}`)
}

const BEHAVIOURS = {
  sound: (line) => write(`${line}\n`),
  windows: (line) => write(`\r\n\uFEFF${line}\r\n`),
  crash: () => process.stderr.write('Traceback\n\u001b[31m<index> & "range"\n', () => process.exit(7)),
  signal: () => process.kill(process.pid, 'SIGKILL'),
  mute: () => [closeSync(1), stayAlive()],
  hang: () => [startHelper(), stayAlive()],
  orphan: () => [startHelper(), process.exit(1)],
  linger: (line) => [startHelper(), write(`${line}\n`)],
  unflushed: (line) => process.on('exit', () => write(`${line}\n`)),
  nan: () => write('{"value": NaN, "transportCost": -Infinity}\n'),
  chatter: (line) => write(`iteration 10\n{"loss": 3}\n${line}\n`),
  'only-chatter': () => write(`${'working '.repeat(40)}\n`),
  flood: () => write('y\n'.repeat(20000)),
  twice: (line) => write(`${line}\n${line}\n`),
  dict: (line) => write(`${line.replaceAll('"', "'")}\n`),
  overlong: () => write(`${'1'.repeat(2 ** 24 + 1)}\n`),
  unsupported: () => write('{"error":{"kind":"Unsupported","message":"no <uniform>"}}\n'),
  doubled: (line, request) => write(`${JSON.stringify(plainSolver({ ...request, epsilon: 2 * request.epsilon }))}\n`),
}

for await (const text of createInterface({ input: process.stdin })) {
  const request = JSON.parse(text)
  if (behaviour === 'undamped') request.damping = 0
  if (behaviour === 'strict' && request.damping) write('{"error":{"kind":"InvalidInput"}}\n')
  else BEHAVIOURS[request.reference === 'uniform' ? behaviour : 'sound'](JSON.stringify(plainSolver(request)), request)
}
