import fc from 'fast-check'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { fourShapes, nestedEllipses } from '../../examples/shapes.js'
import { Heap, HEAP_LIMIT } from '../../src/executors/wasm/heap.js'
import { Machine, entries } from '../../src/executors/wasm/machine.js'
import { WasmWorkspace } from '../../src/executors/wasm/workspace.js'
import {
  barycenter,
  cloud,
  regularGrid,
  sinkhornDivergence,
  transport,
  unwrap,
  wasm,
  wasmWithThreads,
} from '../../src/index.js'
import { close, refused, refuses } from '../support/assertions.js'
import { LEFT, on, onLine, range, RIGHT } from '../support/fixtures.js'

const newHeap = (maximum = 65_536) => new Heap(new WebAssembly.Memory({ initial: 1, maximum }))

test('the vector exp and log are good to two units in the last place over their whole range', () => {
  const machine = new Machine(1)
  const xs = range(40_000).map((i) => -692 + i * 0.0301237)
  const address = machine.heap.allocate(xs.length)
  const values = () => machine.heap.view(address, xs.length)
  values().set(xs)
  machine.run('exponentiate', entries(xs.length), address, address, 0, 0)
  close(
    values().map((value, i) => value / Math.exp(xs[i])),
    xs.map(() => 1),
    2 * Number.EPSILON,
  )
  values().set(xs.map((x) => Math.exp(x / 2) * 2 ** 490))
  machine.run('logarithm', entries(xs.length), address, address, 0)
  close(
    values().map((log, i) => (log - xs[i] / 2) / Math.max(1, Math.abs(xs[i] / 2))),
    xs.map(() => 0),
    2 * Number.EPSILON,
  )
})

test('allocations never overlap, and freeing them all leaves one hole', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3000), fc.boolean())), (steps) => {
      const heap = newHeap()
      const first = heap.allocate(1)
      const live = [[first, 1]]
      for (const [count, frees] of steps) {
        if (frees && live.length) heap.free(live.splice(count % live.length, 1)[0][0])
        else live.push([heap.allocate(count), count])
        live
          .toSorted(([x], [y]) => x - y)
          .forEach(([address, size], i, all) => assert.ok(address + 8 * size <= (all[i + 1]?.[0] ?? Infinity)))
      }
      live.forEach(([address]) => heap.free(address))
      assert.is(heap.allocate(400_000), first)
    }),
    { seed: 1 },
  )
})

test('running out of memory is a refusal that names the limit', () => {
  refuses(() => newHeap().allocate(HEAP_LIMIT / 8), /4 GiB/, 'TooLarge')
  refuses(() => newHeap(2).allocate(1e6), /refused the 8 MiB/, 'TooLarge')
})

test('a thousand solves, failed and cancelled ones too, give back all that they took', () => {
  const machine = new Machine(1)
  const executor = { ...wasm, open: () => new WasmWorkspace(machine) }
  const square = unwrap(regularGrid([4, 5]))
  const images = [1, 2].map((k) =>
    on(
      square,
      range(20).map((i) => (i * k) % 7),
    ),
  )
  const [alpha, beta] = [onLine(LEFT), onLine(RIGHT)]
  const solves = [
    () => unwrap(barycenter(images, { epsilon: 0.002, tolerance: 0.01, executor })),
    () => unwrap(sinkhornDivergence(alpha, beta, { epsilon: 1, executor })),
    () =>
      refused(transport(alpha, beta, { epsilon: 0.01, signal: { aborted: true }, executor }), /cancelled/, 'Cancelled'),
    () => assert.throws(() => barycenter(images, { epsilon: 1, onProgress: () => JSON.parse(''), executor }), /JSON/),
  ]
  const first = machine.heap.allocate(1)
  machine.heap.free(first)
  solves.forEach((solve) => solve())
  const bytes = machine.heap.floats.byteLength
  for (let i = 0; i < 1000; i++) solves[i % solves.length]()
  assert.is(machine.heap.floats.byteLength, bytes)
  assert.is(machine.heap.allocate(bytes / 8), first)
})

test('a kernel that runs out of memory half built gives back what it took', () => {
  const machine = new Machine(1)
  const allocate = machine.heap.allocate.bind(machine.heap)
  const first = allocate(1)
  machine.heap.free(first)
  let left = 2
  machine.heap.allocate = (count) => allocate(left-- > 0 ? count : HEAP_LIMIT)
  refused(
    transport(onLine(LEFT), onLine(RIGHT), {
      epsilon: 1,
      executor: { ...wasm, open: () => new WasmWorkspace(machine) },
    }),
    /4 GiB/,
    'TooLarge',
  )
  assert.is(allocate(1e5), first)
})

test('threads change no bit of a result', () => {
  const points = (shift) =>
    on(
      unwrap(cloud(range(1100).map((i) => [Math.sin(i + shift), Math.cos(3 * i)]))),
      range(1100).map(() => 1),
    )
  const solve = (executor) => [
    barycenter(fourShapes(200), { epsilon: 0.002, maxIterations: 12, executor }).left.last,
    barycenter(fourShapes(200), { epsilon: 1e-4, algorithm: 'paper', maxIterations: 2, executor }).left.last,
    unwrap(barycenter(nestedEllipses(), { epsilon: 0.002, tolerance: 0.01, executor })),
    unwrap(sinkhornDivergence(points(0), points(1), { epsilon: 1, executor })),
  ]
  const [alone, shared] = [1, 4].map((threads) => JSON.stringify(solve(unwrap(wasmWithThreads(threads)))))
  assert.ok(alone === shared)
  refused(wasmWithThreads(0), /threads must be a whole number of at least 1, but is 0/)
})

test('a routine that traps in a shared job is an error, and the next job runs', () => {
  const machine = new Machine(2)
  refuses(() => machine.run('fill', entries(1e6), 2 ** 31, 0), /trapped/, 'ExecutorFailed')
  const address = machine.heap.allocate(1e6)
  machine.run('fill', entries(1e6), address, 3)
  assert.is(machine.greatest(address, 1e6), 3)
})

test.run()
