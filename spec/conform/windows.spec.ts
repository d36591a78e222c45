import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { replayLine } from '../../src/cli/conform/replay-line.js'
import { batchArguments } from '../../src/cli/conform/windows.js'

const FILES = ['C:\\Program Files\\nodejs\\npx.cmd', 'C:\\py\\python.exe', 'C:\\shims\\python.bat', 'bin\\solve.BAT']
const PATH = 'C:\\py;"C:\\Program Files\\nodejs";;C:\\shims'
const exists = (path) => FILES.some((file) => file.toLowerCase() === path.toLowerCase())
const lineOf = (...command) => batchArguments(command, PATH, exists)?.at(-1)

test('a batch file is found as a shell finds it, and a program is started without cmd.exe', () => {
  assert.is(lineOf('npx', 'tsx'), '""C:\\Program Files\\nodejs\\npx.cmd" "tsx""')
  assert.is(lineOf('./bin/solve.BAT'), '""bin\\solve.BAT""')
  assert.is(lineOf('python.bat'), '""C:\\shims\\python.bat""')
  for (const name of ['python', 'absent', 'absent.cmd', 'bin\\npx']) assert.is(lineOf(name, '100%'), undefined, name)
})

test("no argument becomes cmd.exe's own syntax", () => {
  assert.ok(lineOf('npx', 'a & b', '', 'C:\\dir\\').endsWith('.cmd" "a & b" "" "C:\\dir\\\\""'))
  for (const word of ['%PATH%', 'a"b', 'a\nb']) assert.throws(() => lineOf('npx', word), /a batch file cannot be given/)
})

test('on Windows the replay line is for PowerShell', () => {
  assert.is(
    replayLine('{"task":"ot"}', ['C:\\Program Files\\py.exe', "it's.py", '$x'], false),
    `To replay it in PowerShell:\n  '{"task":"ot"}' | & 'C:\\Program Files\\py.exe' 'it''s.py' '$x'`,
  )
})

test.run()
