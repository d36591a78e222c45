// One generated problem at default settings, judged by the checker.
import { verify } from '../../src/proof/index.js'
import { OVERRIDE } from '../../src/engine/accelerations/choice.js'
import { sum } from './dense.js'
import { asConditionalAs, boundOf, certifying, isRightlyUneven, resultOf, solverOf } from './stated.js'

const COUNTED = { window: 'a window', coarseStart: 'a coarse start' }

/** A default is relaxed by about 1e-14 (cost/ε)² for an objective, and by 1e-14 cost/ε for marginals. */
function loosestDefault({ task, method, epsilon, rho = Infinity }, size) {
  if (method === 'exact') return 1e-9
  // A marginal that may stray is itself worked out, from log a over ρ/ε.
  const ratio = (size / epsilon + 100) * (rho < Infinity ? 2 + epsilon / rho : 1)
  return task === 'barycenter'
    ? Math.max(method === 'ibp' ? 1e-9 : 1e-4, 2e-14 * ratio ** 2)
    : Math.max(1e-9, 2e-14 * ratio)
}

/** No plan with a ρ carries more. */
function heaviestPlan({ support: { cost = [[0]] }, measures, epsilon, rho }) {
  const stiffness = 2 * rho + epsilon
  return (
    Math.max(...measures.map(sum)) ** ((2 * (rho + epsilon)) / stiffness) *
    Math.exp(-Math.min(...cost.flat()) / stiffness)
  )
}

/** The checker takes powers of the total masses through their logarithms, and ρ prices the error in their ratio. */
function roundingOfMasses({ task, measures, epsilon, rho }) {
  const totals = measures.map(sum)
  const error = 1e-14 * (1 + Math.max(...totals.map((total) => Math.abs(Math.log(total)))))
  const [least, most] = [Math.min(...totals), Math.max(...totals)]
  const ofRatio = rho * most * error * (task === 'barycenter' ? error : error + 1 - least / most)
  return ofRatio + (task === 'barycenter' ? 0 : error * epsilon * (most + most ** 2))
}

export async function judgeByChecker({ problem, size, traits, maxIterations = undefined }, judge, lab) {
  const { task, method, epsilon = 0, weights = [] } = problem
  const hasForbiddenMoves = traits.some((trait) => /moves/.test(trait))
  judge.count(`${task} ${method ?? 'entropic'}`, ...traits)
  const ran = new Set()
  const outcome = await lab.attempt(solverOf(problem, { proof: true, maxIterations, [OVERRIDE]: { ran } }))
  for (const [name, label] of Object.entries(COUNTED)) if (ran.has(name)) judge.count(label)
  if (
    outcome.left?.kind === 'Unsupported' &&
    hasForbiddenMoves &&
    weights.some((weight) => weight > 0 && weight < 1e-6)
  )
    return judge.count('a binding forbidden move of weight under 1e-6, refused')
  if (isRightlyUneven(problem, outcome)) return judge.count('an uneven diagonal, refused')
  const result = resultOf(outcome)
  const bound = boundOf(result)
  if (outcome.left) judge.count(outcome.left.kind)
  else if (!hasForbiddenMoves) judge.atMost('the tolerance in force', result.tolerance, loosestDefault(problem, size))
  if (outcome.right && task === 'barycenter') {
    const unit = result.transportedMass ?? 1
    if (!problem.rho) judge.near('the mass', sum(result.measure.masses), 1, 1e-13)
    if (method !== 'exact') judge.atMost('the gap', bound, result.tolerance * epsilon * unit * (1 + 1e-15))
    // At a huge ε too, a default must mean something beside the cost.
    if (method !== 'exact' && !hasForbiddenMoves && epsilon > size && result.iterations < 5000)
      judge.atMost(
        'the gap beside the cost',
        bound / unit,
        4e-4 * size + 1e-10 * epsilon * (1 + epsilon / (problem.rho ?? Infinity)),
      )
  }

  const { left, right } = verify(JSON.parse(JSON.stringify(result.proof)))
  if (left) {
    judge.holds(
      `the checker refuses only where the solver has no bound either: ${left.message}`,
      hasForbiddenMoves && bound === Infinity,
    )
    return judge.count('a proof that the checker refuses')
  }
  if (result.assumptions) judge.count('a conditional bound')
  const checked = asConditionalAs(result, right)
  judge.holds(
    'where the solver assumes nothing, some plan has a finite cost',
    checked.gap < Infinity || bound === Infinity,
  )
  if (checked.gap <= bound) return judge.count('a bound that the checker proves')
  // A solver's bound from double-double arithmetic can be far under the round-off of the checker, which computes in float64.
  if (checked.gap <= bound + 1e-13 * (epsilon * (1 + (problem.damping ?? 0)) + size))
    judge.count('a bound that the checker proves')

  // The checker cannot confirm a bound that is all rounding. It can still refute one.
  const ofUnit =
    1e-12 * (epsilon + size) + 1e-13 * (problem.damping ?? 0) * epsilon + (epsilon && (1e-13 * size ** 2) / epsilon)
  const rounding = problem.rho ? ofUnit * heaviestPlan(problem) + roundingOfMasses(problem) : ofUnit
  if (outcome.right && !hasForbiddenMoves) judge.atMost("the checker's gap", checked.gap, 3 * bound + rounding)
  // Two conditional bounds are for different changes of the masses.
  if (result.assumptions) return
  if (task !== 'barycenter') {
    judge.atMost('the value under the enclosure', checked.lowerBound - result.value, bound)
    judge.atMost('the value over the enclosure', result.value - checked.upperBound, bound)
  } else if (method !== 'exact' && !problem.rho) {
    const certificate = certifying(problem, result.proof.answer, { maxIterations })
    if (certificate.left?.kind !== 'InvalidInput' && !resultOf(certificate).assumptions)
      judge.atMost('the error that certify proves', resultOf(certificate).leastGap, bound)
  }
}
