import type { Geometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import type { Kernel } from '../workspace.js'
import { axesOperators, buildAxes } from './axes-kernel.js'
import { gridOperators } from './grid-kernel.js'
import { Arena } from './heap.js'
import type { Machine } from './machine.js'
import type { Operators } from './operator.js'
import { pointOperators } from './point-kernel.js'
import { buildTables, tableOperators, type Tables } from './table-kernel.js'

/** Up to 1024 × 1024 pairs (8 MiB a table), keeping the kernel of a cloud is several times faster than recomputing it. */
const MAX_KEPT_PAIRS = 2 ** 20

/**
 * Unlike those tables, an absorbed one cannot be shared between kernels. Only this many kernels get one, which limits
 * the memory and leaves the others slower.
 */
const MOST_ABSORBING = 16

export interface WasmKernel extends Kernel, Operators {
  readonly geometry: Geometry
}

/** Makes the kernels of one workspace, each in the form that suits its geometry, and owns their memory. */
export class Kernels {
  private readonly arenas = new Map<WasmKernel, Arena>()
  private readonly tables = new Map<Geometry, { arena: Arena; tables: readonly Tables[] }>()

  constructor(private readonly machine: Machine) {}

  create(geometry: Geometry, rowCells: Cells, columnCells: Cells, isBrief: boolean): WasmKernel {
    const [rows, columns] = [rowCells?.length ?? sizeOf(geometry.rows), columnCells?.length ?? sizeOf(geometry.columns)]
    return this.filling((arena) => {
      const kernel = { rows, columns, geometry, ...this.operators(arena, geometry, rowCells, columnCells, isBrief) }
      this.arenas.set(kernel, arena)
      return kernel
    })
  }

  free(kernel: WasmKernel): void {
    this.arenas.get(kernel)?.release()
    this.arenas.delete(kernel)
    const shared = this.tables.get(kernel.geometry)
    if (!shared || [...this.arenas.keys()].some(({ geometry }) => geometry === kernel.geometry)) return
    shared.arena.release()
    this.tables.delete(kernel.geometry)
  }

  release(): void {
    for (const arena of this.arenas.values()) arena.release()
    for (const { arena } of this.tables.values()) arena.release()
    this.arenas.clear()
    this.tables.clear()
  }

  private operators(arena: Arena, geometry: Geometry, rows: Cells, columns: Cells, isBrief: boolean): Operators {
    const { machine } = this
    if (geometry.kind === 'separable') return gridOperators(machine, arena, geometry, rows, columns)
    const mayTabulate = !isBrief && sizeOf(geometry.rows) * sizeOf(geometry.columns) <= MAX_KEPT_PAIRS
    const own =
      geometry.kind === 'pairwise' &&
      pointOperators(machine, arena, geometry, rows, columns, {
        isBrief,
        mayTabulate,
        mayAbsorb: !isBrief && this.arenas.size < MOST_ABSORBING,
      })
    if (own) return own
    const shared =
      this.tables.get(geometry) ??
      this.filling((own) => ({
        arena: own,
        tables: geometry.kind === 'axes' ? buildAxes(machine, own, geometry) : [buildTables(machine, own, geometry)],
      }))
    this.tables.set(geometry, shared)
    return geometry.kind === 'axes'
      ? axesOperators(machine, arena, geometry, shared.tables, rows, columns)
      : tableOperators(machine, arena, shared.tables[0], rows, columns)
  }

  /** Memory can run out halfway through a build, and what was taken by then must not leak. */
  private filling<A>(build: (arena: Arena) => A): A {
    const arena = new Arena(this.machine.heap)
    try {
      return build(arena)
    } catch (thrown) {
      arena.release()
      throw thrown
    }
  }
}
