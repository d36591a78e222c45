// WebAssembly and its threads where the host limits or forbids them.
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { allowedOf } from '../../src/executors/wasm/limits.js'
import { entries, Machine } from '../../src/executors/wasm/machine.js'
import { transport, unwrap, wasmWithThreads } from '../../src/index.js'
import { refused } from '../support/assertions.js'
import { LEFT, onLine, RIGHT } from '../support/fixtures.js'

const onLinux = process.platform === 'linux' ? test : test.skip
const withThreads = process.getBuiltinModule ? test : test.skip

async function replacing(owner, key, value, body) {
  const original = owner[key]
  owner[key] = value
  try {
    return await body()
  } finally {
    owner[key] = original
  }
}

const throwing = (error) =>
  function () {
    throw error
  }

const V1 = '/sys/fs/cgroup/cpu'
const LIMITS = {
  'no files': [{}, 16],
  'version 2 with no quota': [{ '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': 'max 100000\n' }, 16],
  'docker --cpus 2.5': [{ '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': '250000 100000\n' }, 2],
  'a tenth of a core': [{ '/sys/fs/cgroup/cpu.max': '10000 100000\n' }, 1],
  'more than the machine has': [{ '/sys/fs/cgroup/cpu.max': '6400000 100000\n' }, 16],
  'a service in a tighter slice': [
    {
      '/proc/self/cgroup': '0::/a.slice/b.service\n',
      '/sys/fs/cgroup/a.slice/cpu.max': '150000 50000\n',
      '/sys/fs/cgroup/a.slice/b.service/cpu.max': '800000 100000\n',
    },
    3,
  ],
  'version 1 with no quota': [{ [`${V1}/cpu.cfs_quota_us`]: '-1\n', [`${V1}/cpu.cfs_period_us`]: '100000\n' }, 16],
  'version 1 in a container, which sees its own group at the root': [
    {
      '/proc/self/cgroup': '4:cpu,cpuacct:/docker/f00\n',
      [`${V1}/cpu.cfs_quota_us`]: '400000\n',
      [`${V1}/cpu.cfs_period_us`]: '100000\n',
    },
    4,
  ],
  'version 1 on the host': [
    {
      '/proc/self/cgroup': '5:cpuset:/other\n4:cpuacct,cpu:/job\n',
      [`${V1}/job/cpu.cfs_quota_us`]: '500000\n',
      [`${V1}/job/cpu.cfs_period_us`]: '100000\n',
    },
    5,
  ],
  'any address space': [{ '/proc/self/limits': 'Max address space    unlimited    unlimited    bytes\n' }, 16],
  '16 GiB of address space, 2 of them in use': [
    {
      '/proc/self/limits': `Max address space    ${2 ** 34}    unlimited    bytes\n`,
      '/proc/self/status': `VmSize:\t ${2 ** 21} kB\n`,
    },
    4,
  ],
}

test("of 16 cores, threads take those that Linux's limits allow", () => {
  for (const [name, [files, threads]] of Object.entries(LIMITS))
    assert.is(
      allowedOf(16, (path) => files[path] ?? ''),
      threads,
      name,
    )
})

withThreads('a worker starts, and leaves without an error when it is idle', async () => {
  const machine = new Machine(2)
  const started = once(process, 'worker')
  machine.run('fill', entries(1e6), machine.heap.allocate(1e6), 3)
  const [worker] = await started
  worker.ref()
  assert.equal(await once(worker, 'exit'), [0])
})

const withDeno = process.env.CI || spawnSync('deno', ['--version']).status === 0 ? test : test.skip

withDeno('so it does in Deno, with no leave but to read the package', () => {
  const input = `import { entries, Machine } from './dist/executors/wasm/machine.js'
    import { usableCores } from './dist/executors/wasm/threads.js'
    const machine = new Machine(usableCores() + 1)
    machine.run('fill', entries(1e6), machine.heap.allocate(1e6), 3)
    // A worker that has run to its end clears its mark.
    const marks = () => machine.pool.board.control.subarray(-machine.pool.threads)
    if (!marks().includes(1)) throw Error('no worker')
    while (marks().includes(1)) await new Promise((done) => setTimeout(done, 50))`
  const options = { input, encoding: 'utf8', timeout: 60_000 } as const
  const { status, stderr, error } = spawnSync('deno', ['run', '--no-lock', '--allow-read=.', '-'], options)
  assert.equal([status, stderr, error], [0, '', undefined])
})

/** What the built package says of a problem large enough for threads, after a shell has run `before`. */
function solveInProcess(flags, before = 'true') {
  const input = `import { barycenter } from 'debiased-sinkhorn'
    import { fourShapes } from './examples/shapes.js'
    console.log(barycenter(fourShapes(200), { epsilon: 0.002, maxIterations: 3 }).left.message)`
  const argv = ['-c', `${before} && exec "$@"`, 'sh', process.execPath, ...flags, '--input-type=module']
  const { status, stdout, stderr } = spawnSync('sh', argv, { input, encoding: 'utf8' })
  assert.is(status, 0, stderr)
  return stdout
}

onLinux('in 4 GB of address space it solves or says why not, and the remedy that it names works', () => {
  const [limit, remedy, solved] = ['ulimit -v 4000000', '--disable-wasm-trap-handler', /after 3 sweeps/]
  // Later versions of Node take the remedy by themselves.
  assert.match(solveInProcess([], limit), new RegExp(`${solved.source}|address space; raise ulimit -v.* ${remedy}`))
  if (process.allowedNodeEnvironmentFlags.has(remedy)) assert.match(solveInProcess([remedy], limit), solved)
})

test('where WebAssembly does not start, the error names the cause and the other executor', async () => {
  const solve = () => transport(onLine(LEFT), onLine(RIGHT), { epsilon: 1, executor: unwrap(wasmWithThreads(1)) })
  const broken = (...names) => ({
    ...Object.fromEntries(['Module', 'Memory', 'Instance'].map((name) => [name, WebAssembly[name]])),
    ...Object.fromEntries(names.map((name) => [name, throwing(new Error('no'))])),
  })
  for (const [engine, cause] of [
    [undefined, /has no WebAssembly/],
    [broken('Module', 'Instance'), /'wasm-unsafe-eval'/],
    [broken('Memory'), /address space/],
    [broken('Instance'), /SIMD/],
  ]) {
    const result = await replacing(globalThis, 'WebAssembly', engine, solve)
    refused(result, cause, 'Unsupported')
    assert.match(result.left.message, /use the reference executor$/)
  }
})

test.run()
