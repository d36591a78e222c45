// One generated problem at default settings, judged by the checker.
import { verify } from '../../src/proof/index.js'
import { coarsen } from '../../src/solvers/barycenter/coarse-level.js'
import { checkProblem } from '../../src/solvers/barycenter/problem.js'
import { windowOf } from '../../src/solvers/barycenter/window.js'
import { sum } from './dense.js'
import { boundOf, certifying, resultOf, settingOf, solverOf } from './stated.js'

function shortcutsOf(problem) {
  const { task, method, damping, support, epsilon, weights } = problem
  if (task !== 'barycenter' || method === 'exact' || !support.axes) return []
  const whole = checkProblem(settingOf(problem).measures, undefined, { method, damping, epsilon, weights })
  const window = windowOf(whole)
  return [...(window ? ['a window'] : []), ...(coarsen(window?.problem ?? whole) ? ['a coarse start'] : [])]
}

/** A default gives way by about 1e-14 (cost/ε)² for an objective, and by 1e-14 cost/ε for marginals. */
function loosestDefault({ task, method, epsilon }, size) {
  if (method === 'exact') return 1e-9
  const ratio = size / epsilon + 100
  return task === 'barycenter'
    ? Math.max(method === 'ibp' ? 1e-9 : 1e-4, 2e-14 * ratio ** 2)
    : Math.max(1e-9, 2e-14 * ratio)
}

export async function judgeByChecker({ problem, size, traits, maxIterations = undefined }, judge, lab) {
  const { task, method, epsilon = 0, weights = [] } = problem
  const hasWalls = traits.some((trait) => /moves/.test(trait))
  judge.count(`${task} ${method ?? 'entropic'}`, ...traits, ...shortcutsOf(problem))
  const outcome = await lab.attempt(solverOf(problem, { proof: true, maxIterations }))
  if (outcome.left?.kind === 'Unsupported' && hasWalls && weights.some((weight) => weight > 0 && weight < 1e-6))
    return judge.count('a binding wall of weight under 1e-6, refused')
  const result = resultOf(outcome)
  const bound = boundOf(result)
  if (outcome.left) judge.count(outcome.left.kind)
  else if (!hasWalls) judge.atMost('the tolerance in force', result.tolerance, loosestDefault(problem, size))
  if (outcome.right && task === 'barycenter') {
    judge.near('the mass', sum(result.measure.masses), 1, 1e-13)
    if (method !== 'exact') judge.atMost('the gap', bound, result.tolerance * epsilon * (1 + 1e-15))
    // At a huge ε too, a default must mean something beside the cost.
    if (method !== 'exact' && !hasWalls && epsilon > size && result.iterations < 5000)
      judge.atMost('the gap beside the cost', bound, 4e-4 * size + 1e-10 * epsilon)
  }

  const { left, right: checked } = verify(JSON.parse(JSON.stringify(result.proof)))
  if (left) {
    judge.holds(
      `the checker refuses only a plan that misses a wall: ${left.message}`,
      hasWalls && (bound === Infinity || /misses by/.test(left.message)),
    )
    return judge.count('a proof that the checker refuses')
  }
  if (checked.gap <= bound) return judge.count('a bound that the checker proves')

  // The checker has rounding of its own, so it cannot confirm a bound that is all rounding. It can still refute one.
  const rounding = 1e-12 * (epsilon + size) + (epsilon && (1e-13 * size ** 2) / epsilon)
  if (outcome.right && !hasWalls) judge.atMost("the checker's gap", checked.gap, 3 * bound + rounding)
  if (task !== 'barycenter') {
    judge.atMost('the value under the enclosure', checked.lowerBound - result.value, bound)
    judge.atMost('the value over the enclosure', result.value - checked.upperBound, bound)
  } else if (method !== 'exact') {
    const certificate = certifying(problem, result.proof.answer, { maxIterations })
    if (certificate.left?.kind !== 'InvalidInput')
      judge.atMost('the error that certify proves', resultOf(certificate).leastGap, bound)
  }
}
