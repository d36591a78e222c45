// All pairs of 200 MNIST digits. POT solves a sample of the pairs, and its time is scaled up to all of them.
import { divergenceMatrix, unwrap } from 'debiased-sinkhorn'
import { divergenceMatrixOnThreads } from 'debiased-sinkhorn/batch'
import { firstDigits } from '../examples/paper/mnist/digits.js'
import { askPeer, saveStack } from './peers.js'
import { reportOurs, reportRatio } from './timing.js'

const COUNT = 200
const PAIRS = (COUNT * (COUNT - 1)) / 2
const TARGET = 20
const ACCURACY = 1e-9
/** Each digit is in one pair. */
const SAMPLE = Array.from({ length: COUNT / 2 }, (_, i) => [i, i + COUNT / 2])
const LOOSEST_FIRST = [1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 1e-7]

const worstError = (values, truth) => Math.max(...values.map((value, k) => Math.abs(value - truth[k])))

async function ours(digits, epsilon, tolerance) {
  const start = performance.now()
  const matrix = unwrap(await divergenceMatrixOnThreads(digits, { epsilon, tolerance })())
  const seconds = (performance.now() - start) / 1000
  const bound = Math.max(...matrix.errorBounds.map((row) => Math.max(...row)))
  const sweeps = (matrix.iterations / (PAIRS + COUNT)).toFixed(0)
  reportOurs(seconds, `tolerance ${tolerance}, ${sweeps} sweeps a pair, each proved within ${bound.toExponential(1)}`)
  return { seconds, values: SAMPLE.map(([i, j]) => matrix.values[i][j]) }
}

async function raceAt(epsilon, digits, inputs) {
  const runPot = (stopThr, env) => askPeer('pot_pairs', { inputs, epsilon, stopThr, pairs: SAMPLE }, env)
  function reportPot(stopThr, seconds, truth) {
    // Products this small may be quicker on one thread.
    const runs = [runPot(stopThr), runPot(stopThr, { OPENBLAS_NUM_THREADS: '1' })]
    const least = Math.min(...runs.map(({ pairSeconds, selfSeconds }) => PAIRS * pairSeconds + COUNT * selfSeconds))
    const off = worstError(runs[0].values, truth).toExponential(1)
    reportRatio('POT', least, seconds, TARGET, `stopThr ${stopThr}, within ${off} of our proved values`)
  }

  console.log(`${COUNT} MNIST digits, ${PAIRS} pairs, epsilon ${epsilon}, to marginals within ${ACCURACY}`)
  const { seconds, values: truth } = await ours(digits, epsilon, ACCURACY)
  if (!inputs) return
  // POT's threshold is on the L2 norm, which asks less than ours on the L1 norm.
  reportPot(ACCURACY, seconds, truth)

  console.log(`The same, each at its loosest setting whose values are in fact within ${ACCURACY} on the sample`)
  const oursAt = (tolerance) =>
    SAMPLE.map(([i, j]) => unwrap(divergenceMatrix([digits[i], digits[j]], { epsilon, tolerance })).values[0][1])
  const [tolerance, stopThr] = [oursAt, (threshold) => runPot(threshold).values].map(
    (valuesAt) => LOOSEST_FIRST.find((setting) => worstError(valuesAt(setting), truth) <= ACCURACY) ?? ACCURACY,
  )
  reportPot(stopThr, (await ours(digits, epsilon, tolerance)).seconds, truth)
}

export async function distances({ hasPeers }) {
  const digits = firstDigits(COUNT, 10).map(({ image }) => image)
  const inputs = hasPeers
    ? saveStack(
        [28, 28],
        digits.map(({ masses }) => masses),
      )
    : undefined
  // The command's default, and a blur of three cells.
  for (const epsilon of [0.002, 0.01]) await raceAt(epsilon, digits, inputs)
}
