import type { PairwiseGeometry } from '../../geometry/geometry.js'
import { tabulate } from '../../measures/vectors.js'
import { Absorbed } from './absorbed.js'
import { BLOCK, blocksOf } from './blocks.js'
import type { Arena } from './heap.js'
import { entries, EXP_WORK, type Machine } from './machine.js'
import type { Operator, Raised } from './operator.js'

/** K between any two sets of points. Costs are computed a row at a time. */
export function blockOperator(
  machine: Machine,
  arena: Arena,
  { power, epsilon }: PairwiseGeometry,
  targetAxes: readonly Float64Array[],
  sourceAxes: readonly Float64Array[],
  mayAbsorb: boolean,
): Required<Omit<Operator, 'asJob'>> {
  const [items, dimension] = [targetAxes[0].length, targetAxes.length]
  const targets = arena.store(tabulate(items * dimension, (i) => targetAxes[i % dimension][Math.floor(i / dimension)]))
  const blocks = blocksOf(arena, sourceAxes)
  const [order, tops, count] = [arena.storeWords(blocks.order), arena.allocate(blocks.count), blocks.count * BLOCK]

  /** Lays `fields` out block by block, one after another. */
  function inBlocks(fields: readonly number[]): number {
    const address = machine.buffers[0].reserve(count * fields.length)
    machine.run('fill', entries(count * fields.length), address, -Infinity)
    fields.forEach((x, v) => machine.run('gather', entries(blocks.order.length), address + 8 * v * count, x, order))
    return address
  }

  const pairs = arena.store([
    targets,
    blocks.coordinates,
    blocks.boxes,
    tops,
    blocks.count,
    dimension,
    power,
    1 / epsilon,
  ])
  const extent = { items, workPerItem: count * (EXP_WORK + dimension), scratch: 2 * (1 + count + blocks.count) }
  const absorbed = mayAbsorb ? new Absorbed(machine, arena, { extent, blocks: blocks.count, pairs }) : undefined

  /** Gives the address back, once the blocks' greatest entries are those of this input. */
  function withTops(input: number): number {
    machine.run('blockTops', { items: blocks.count, workPerItem: 2 * BLOCK }, tops, input)
    return input
  }

  const raised = (log: number, [, exponent]: Raised) => (log > -Infinity ? exponent * log : log)

  return {
    apply(out, x) {
      const input = inBlocks([x])
      if (!absorbed?.tries(out, input, () => withTops(input)))
        machine.run('pointRows', extent, out, withTops(input), pairs)
    },
    scaledCost: (a, b) => machine.total('pointCost', extent, a, withTops(inBlocks([b])), pairs),
    applySigned(outs, xs, inner, outer) {
      const [input, sums] = [inBlocks([inner[0], ...xs]), machine.buffers[1].reserve(items * (xs.length + 1))]
      const values = machine.heap.view(input, count * (xs.length + 1))
      for (let j = 0; j < count; j++) values[j] = raised(values[j], inner)
      for (let j = count; j < values.length; j++) if (values[j] === -Infinity) values[j] = 0
      machine.run('pointSums', extent, sums, withTops(input), pairs, xs.length)
      const { floats } = machine.heap
      for (let i = 0, row = sums / 8; i < items; i++, row += xs.length + 1) {
        const factor = Math.exp(floats[row] + raised(floats[outer[0] / 8 + i], outer))
        for (let v = 0; v < outs.length; v++) floats[outs[v] / 8 + i] = factor && factor * floats[row + 1 + v]
      }
    },
  }
}
