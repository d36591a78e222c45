// A driver can be wrong and report nothing. So a device first does a little of everything that the bounds rest on.
import type { Workspace } from '../executors/workspace.js'
import { costFunction, type Geometry } from '../geometry/geometry.js'
import { geometryOf } from '../geometry/geometry-of.js'
import { accepted, refuse } from '../measures/errors.js'
import { cloud, regularGrid, sizeOf } from '../measures/support.js'
import { sumOver, tabulate } from '../measures/vectors.js'
import { termsPerDispatch } from './budget.js'
import { pointTerm } from './wgsl/kernels.js'

const DIMENSION = 64

interface Question {
  readonly about: string
  readonly found: ArrayLike<number> | Promise<ArrayLike<number>>
  readonly expected: Float64Array
  readonly allowed: number
}

/** One great term, and then terms that a plain float32 sum would drop. */
const spikeOf = (size: number) => tabulate(size, (i) => (i === 0 ? 0 : -16.8))

function product(workspace: Workspace, about: string, geometry: Geometry): Question {
  const [rows, logs, cost] = [sizeOf(geometry.rows), spikeOf(sizeOf(geometry.columns)), costFunction(geometry)]
  const out = workspace.allocate(rows)
  workspace.apply([{ out, kernel: workspace.kernel(geometry), x: workspace.upload(logs) }])
  const sumOfRow = (i: number) => sumOver(logs.length, (j) => Math.exp(logs[j] - cost(i, j) / geometry.epsilon))
  const expected = tabulate(rows, (i) => Math.log(sumOfRow(i)))
  return { about, found: workspace.download(out), expected, allowed: workspace.rounding(0, geometry) / 2 }
}

function onGrids(): Geometry {
  const [rows, columns] = [9, 600].map((length) => accepted(regularGrid([9, length])))
  return geometryOf(rows, columns, { power: 2 }, 1)
}

/** It takes the longest loop that a shader is ever given, and a second range. */
function onPoints(): Geometry {
  const copies = (count: number, x: number) => accepted(cloud(Array(count).fill(tabulate(DIMENSION, () => x))))
  return geometryOf(copies(1, 0), copies(termsPerDispatch(1, pointTerm(DIMENSION)) + 1, 1), { power: 2 }, DIMENSION)
}

function powers(workspace: Workspace): Question {
  const [logs, power] = [tabulate(64, (i) => 1e5 * Math.sin(i)), 0.7]
  const out = workspace.allocate(logs.length)
  workspace.multiply(out, [[workspace.upload(logs), power]])
  const expected = logs.map((log) => power * log)
  return {
    about: 'a power of large numbers',
    found: workspace.download(out),
    expected,
    allowed: 8 * workspace.precision,
  }
}

function total(workspace: Workspace): Question {
  const logs = spikeOf(3000)
  const found = workspace.read([workspace.logSum(workspace.upload(logs))])
  const expected = Float64Array.of(Math.log(sumOver(logs.length, (i) => Math.exp(logs[i]))))
  return { about: 'a long sum', found, expected, allowed: 8 * workspace.precision }
}

/** Refuses a device whose answers are not within the rounding that the executor states. It closes the workspace. */
export async function checkKnownAnswers(workspace: Workspace): Promise<void> {
  try {
    const questions = [
      powers(workspace),
      total(workspace),
      product(workspace, 'a product with K on a grid', onGrids()),
      product(workspace, 'a product with K between points', onPoints()),
    ]
    const answers = await Promise.all(questions.map(({ found }) => found))
    questions.forEach(({ about, expected, allowed }, k) => {
      const error = Math.max(...expected.map((log, i) => Math.abs(answers[k][i] - log)))
      if (error <= allowed) return
      refuse(
        'ExecutorFailed',
        `this GPU device computes wrongly: ${about} is off by ${error.toExponential(1)}, where rounding allows ` +
          `${allowed.toExponential(1)}; update its driver or use the wasm executor`,
      )
    })
  } finally {
    workspace.close()
  }
}
