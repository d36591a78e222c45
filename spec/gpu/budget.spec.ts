// Problems that would take an emulated GPU hours, on a device that only counts what it is given.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { webgpu } from '../../src/gpu/index.js'
import { Offset } from '../../src/gpu/wgsl/prelude.js'
import { cloud, regularGrid, unwrap } from '../../src/index.js'
import { range } from '../support/fixtures.js'

/** For each submission that `work` causes, its dispatches. */
function submissionsOf(work) {
  const submissions = []
  let parameters, dispatches
  const nothing = () => undefined
  const createCommandEncoder = () => {
    let offset
    dispatches = []
    const pass = {
      setPipeline: nothing,
      setBindGroup: (_, __, offsets) => (offset = offsets?.[0] ?? offset),
      dispatchWorkgroups: (groups) => dispatches.push({ groups, at: offset / 4 }),
      end: nothing,
    }
    return { beginComputePass: () => pass, copyBufferToBuffer: nothing, finish: nothing }
  }
  const described = ({ groups, at }) => {
    const [firstGroup, start, end] = [Offset.firstGroup, Offset.start, Offset.end].map((word) => parameters[at + word])
    return { groups, firstGroup, start, end }
  }
  const device = {
    limits: { maxStorageBufferBindingSize: 2 ** 27, maxBufferSize: 2 ** 28 },
    createBuffer: () => ({ destroy: nothing, mapAsync: () => new Promise(nothing) }),
    popErrorScope: async () => null,
    createCommandEncoder,
    queue: {
      writeBuffer: (_, __, data) => (parameters = new Int32Array(data)),
      submit: () => submissions.push(dispatches.map(described)),
    },
  }
  const workspace = webgpu(new Proxy(device, { get: (known, name) => known[name] ?? (() => ({})) })).open()
  void workspace.download(work(workspace))
  return submissions
}

const products = (support, count) => (workspace) => {
  const kernel = workspace.kernel(geometryOf(support, support, { power: 2 }, 1))
  const [out, x] = [workspace.allocate(kernel.rows), workspace.allocate(kernel.rows)]
  workspace.apply(Array(count).fill({ out, kernel, x }))
  return out
}

const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0)
const cloudOf = (count, dimension) => unwrap(cloud(range(count).map((i) => Array(dimension).fill(i / count))))

/** The work, the sums in one group, all the terms, and the most in a submission. A pair of points counts as several. */
const CASES = {
  '270 passes on 512² cells': [products(unwrap(regularGrid([512, 512])), 135), 1024, 270 * 512 ** 3, 2 ** 28],
  'a volume of 256³': [products(unwrap(regularGrid([256, 256, 256])), 1), 1024, 3 * 256 ** 4, 2 ** 28],
  '128,000 points in 3-D': [products(cloudOf(128_000, 3), 1), 64, 128_000 ** 2, 2 ** 26],
  '1,280 points in 784-D': [products(cloudOf(1280, 784), 1), 64, 1280 ** 2, 2 ** 20],
}

for (const [name, [work, sums, all, most]] of Object.entries(CASES)) {
  test(`${name}: every term is submitted once, and no submission is over the budget or mostly idle`, () => {
    const terms = submissionsOf(work).map((dispatches) =>
      total(dispatches.map(({ groups, start, end }) => groups * sums * (end - start))),
    )
    assert.is(total(terms), all)
    assert.ok(Math.max(...terms) <= most)
    assert.ok(terms.length <= (4 * all) / most)
  })
}

test('an element-wise pass is cut into groups that follow each other, and counts too', () => {
  const submissions = submissionsOf((workspace) => {
    const out = workspace.allocate(2 ** 24)
    for (let i = 0; i < 20; i++) workspace.multiply(out, [[out, 2]])
    return out
  })
  let done = 0
  for (const { groups, firstGroup } of submissions.flat()) {
    assert.ok(groups <= 65_535 && firstGroup === done % 2 ** 18)
    done += groups
  }
  assert.is(done, 20 * 2 ** 18)
  assert.ok(submissions.length >= 10)
})

test.run()
