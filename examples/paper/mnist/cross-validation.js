import { availableParallelism } from 'node:os'
import { shareOut } from '../../../dist/batch/pool.js'

/** Deals each label's samples round the folds in turn, so that every fold has its share of each. */
export const stratified = (samples, folds) =>
  samples.toSorted((x, y) => x.label - y.label).map((sample, i) => ({ ...sample, fold: i % folds }))

/** The share of the samples, each { features, label }, that a forest trained on the other folds gets right. */
export async function accuracyOf(samples, { folds, trees }, onFold) {
  const pool = {
    source: `import(${JSON.stringify(new URL('forest-worker.js', import.meta.url))})`,
    workerData: { samples: stratified(samples, folds), trees },
    threads: availableParallelism(),
  }
  const counts = []
  await shareOut(
    pool,
    [Array(folds).keys()],
    (count) => onFold(counts.push(count)),
    () => false,
  )
  if (counts.length < folds) throw new Error('a worker thread could not train its forest; has npm install been run?')
  return counts.reduce((x, y) => x + y) / samples.length
}
