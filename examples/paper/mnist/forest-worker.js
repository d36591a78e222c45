// Trains a forest on all folds but one, and counts what it gets right in that one.
import { parentPort, workerData } from 'node:worker_threads'
import { RandomForestClassifier } from 'ml-random-forest'

const { samples, trees } = workerData

parentPort.on('message', (fold) => {
  const [train, test] = [false, true].map((isHeldOut) =>
    samples.filter((sample) => (sample.fold === fold) === isHeldOut),
  )
  const forest = new RandomForestClassifier({
    nEstimators: trees,
    // The square root, as in scikit-learn. There each split draws its own features; here each tree does.
    maxFeatures: Math.max(2, Math.round(Math.sqrt(samples[0].features.length))),
    replacement: false,
    noOOB: true,
    seed: fold + 1,
  })
  forest.train(
    train.map(({ features }) => features),
    train.map(({ label }) => label),
  )
  const guesses = forest.predict(test.map(({ features }) => features))
  parentPort.postMessage(test.filter(({ label }, i) => label === guesses[i]).length)
})
