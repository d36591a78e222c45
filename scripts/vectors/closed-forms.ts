// Families of scenes whose answers are known by formula, at any size.
import { costMatrix, pointsOfGrid, type Rows } from '../../src/crosscheck/conform/costs.js'
import type { Truth } from '../../src/crosscheck/conform/tolerances.js'
import { shares, total, type Answer, type Scene } from './scene.js'

export const byFormula = (note: string, truth: Truth): Answer => ({ source: { kind: 'closed-form', note }, truth })

const dot = (xs: readonly number[], ys: readonly number[]) => total(xs.map((x, i) => x * ys[i]))
const squaredDistance = (x: readonly number[], y: readonly number[]) => total(x.map((value, a) => (value - y[a]) ** 2))
const pointsOf = ({ axes, points }: Scene['support']): Rows => points ?? pointsOfGrid(axes)
const weightsOf = ({ weights }: Pick<Scene, 'weights'>, inputs: readonly unknown[]) =>
  weights ?? shares(inputs.map(() => 1))

type Frame = Omit<Scene, 'measures' | 'answer'>

/** Each input has all its mass on one cell. Every plan is then forced, and no entropy is paid. */
export function spikes(frame: Frame, cells: readonly number[]): Scene {
  const { cost } = frame.support
  const points = cost ? [] : pointsOf(frame.support)
  const rows = cells.map((cell) => cost?.[cell] ?? points.map((y) => squaredDistance(points[cell], y)))
  const weights = weightsOf(frame, cells)
  const mean = rows[0].map((_, j) => total(rows.map((row, k) => weights[k] * row[j])))
  const [across, least] = [rows[0][cells[1]], Math.min(...mean)]
  const answers = {
    ot: byFormula('The only plan between two spikes costs C(x, y).', { value: across, transportCost: across }),
    divergence: byFormula('S_ε between two spikes is ‖x − y‖².', { value: across }),
    ibp: byFormula('For spikes the barycenter is proportional to exp(−Σ w_k C(x_k, ·)/ε).', {
      barycenter: shares(mean.map((value) => Math.exp((least - value) / frame.epsilon))).map(
        (mass) => +mass.toFixed(16),
      ),
    }),
    product: byFormula('For spikes F is linear, and least at min Σ w_k C(x_k, ·).', { leastObjective: least }),
  }
  const measures = cells.map((cell) => (cost ?? points).map((_, i) => +(i === cell)))
  return { ...frame, measures, answer: (problem) => answers[problem] }
}

/** Copies of one shape, each moved by its shift. The support must also hold the copy at the mean shift. */
export function shiftedCopies(frame: Frame, shape: (offset: readonly number[]) => number, shifts: Rows): Scene {
  const weights = weightsOf(frame, shifts)
  const meanShift = shifts[0].map((_, a) => total(shifts.map((shift, k) => weights[k] * shift[a])))
  const offset = (point: readonly number[], shift: readonly number[]) => point.map((x, a) => +(x - shift[a]).toFixed(9))
  const copyAt = (shift: readonly number[]) => pointsOf(frame.support).map((point) => shape(offset(point, shift)))
  const profiles = [...shifts, meanShift].map((shift) => `${copyAt(shift).filter(Boolean).sort()}`)
  const needed = frame.catches.debiased ? profiles : profiles.slice(0, -1)
  if (new Set(needed).size > 1) throw new Error(`${frame.name}: the support cuts off a copy`)
  const answers = {
    divergence: byFormula('S_ε between a measure and its shift by τ is ‖τ‖², at every ε.', {
      value: squaredDistance(shifts[0], shifts[1]),
    }),
    debiased: byFormula(
      'The barycenter of shifted copies is the copy at the mean shift, where F = Σ w_k ‖τ_k − mean τ‖².',
      {
        leastObjective: total(shifts.map((shift, k) => weights[k] * squaredDistance(shift, meanShift))),
      },
    ),
  }
  return { ...frame, measures: shifts.map((shift) => shares(copyAt(shift))), answer: (problem) => answers[problem] }
}

/** With the cost u_i + v_j every plan costs the same, and α ⊗ β pays no entropy. */
export function additiveCost(
  frame: Omit<Scene, 'support' | 'answer'>,
  u: readonly number[],
  v: readonly number[],
): Scene {
  const value = dot(frame.measures[0], u) + dot(frame.measures[1], v)
  return {
    ...frame,
    support: { cost: u.map((x) => v.map((y) => x + y)) },
    answer: () =>
      byFormula('With the cost u_i + v_j the plan is α ⊗ β, and costs ⟨α, u⟩ + ⟨β, v⟩.', {
        value,
        transportCost: value,
      }),
  }
}

/** Half the mass on each of two points, on both sides. */
export function twoHalves(frame: Frame): Scene {
  const [[, cost]] = costMatrix(frame.support)
  const ratio = cost / frame.epsilon
  const truth = {
    value: -frame.epsilon * Math.log1p(Math.expm1(-ratio) / 2),
    transportCost: cost / (1 + Math.exp(ratio)),
  }
  return {
    ...frame,
    measures: [shares([1, 1]), shares([1, 1])],
    answer: () => byFormula('Two halves at cost c: the value is −ε log((1 + exp(−c/ε)) / 2).', truth),
  }
}
