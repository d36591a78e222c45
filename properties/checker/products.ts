import fc from 'fast-check'
import { entryOf, extentOf } from '../../src/proof/cost.js'
import { exactly as point, widened } from '../../src/proof/interval.js'
import { logApply, maxApply } from '../../src/proof/kernel.js'
import { settingOf } from '../../src/proof/problem.js'
import { hardProblems, shrunk } from '../generators/hard.js'
import { between, decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { big, bigApply, bigCosts, judgeEnclosure, total } from '../harness/fifty-digits.js'

export default claim({
  says: "the checker's costs are within their stated error, and its products with K hold the 50-digit ones",
  runs: 120,
  input: fc.noBias(
    fc.tuple(
      hardProblems([{ task: 'ot' }], { cells: 6, isSmall: true }),
      exactly(8, between(-1, 1)),
      decades(-2, 10),
      fc.nat(4),
    ),
  ),
  check([{ problem: given }, entries, size, dice], judge) {
    const problem = given.support.points && dice < 3 ? shrunk(given, dice === 0 ? 1e-160 : 1e-100) : given
    const cost = settingOf(problem, {}).cost(0, 1)
    const truths = bigCosts(problem)
    const [rows, columns] = [truths, truths[0]].map((cells) => [...cells.keys()])
    const indexIn = (side, t, cell) =>
      Math.floor(cell / cost.tables.slice(t + 1).reduce((stride, table) => stride * table[side], 1)) %
      cost.tables[t][side]
    // Between positions the checker reasons about its floats, added exactly, and for a matrix about the true entries.
    const floats = cost.isMatrix
      ? truths
      : rows.map((i) =>
          columns.map((j) =>
            total(cost.tables.map(({ at }, t) => big(at(indexIn('rows', t, i), indexIn('columns', t, j))))),
          ),
        )
    const { least, range, spread } = extentOf(cost, rows, columns)
    for (const [i, j] of rows.flatMap((i) => columns.map((j) => [i, j]))) {
      if (!floats[i][j].isFinite()) continue
      judgeEnclosure(judge, 'a cost', widened(point(0), cost.error), truths[i][j].minus(floats[i][j]))
      judgeEnclosure(judge, 'an entry', entryOf(cost, i, j), floats[i][j])
      judgeEnclosure(judge, 'a cost over the least', [0, range], floats[i][j].minus(big(least)))
      for (const other of floats.filter((row) => row[j].isFinite()))
        judgeEnclosure(judge, 'a spread', [-spread, spread], floats[i][j].minus(other[j]))
    }

    const logs = columns.map((j) => size * entries[j % entries.length])
    const [soft, hard] = [logApply, maxApply].map((apply) => apply(cost, logs.map(point)))
    bigApply(
      floats,
      logs.map((log) => big(log)),
    ).forEach((truth, i) => {
      if (!truth.isFinite()) return judge.holds('log 0 is held', soft[i][0] === -Infinity)
      judgeEnclosure(judge, 'log K x', soft[i], truth)
      const terms = floats[i].map((entry, j) => big(logs[j]).minus(entry))
      judgeEnclosure(
        judge,
        'a greatest term',
        hard[i],
        terms.reduce((x, y) => (x.gt(y) ? x : y)),
      )
    })
  },
})
