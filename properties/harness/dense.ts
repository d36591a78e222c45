// The definitions, on whole matrices and as plainly as they can be written. None of this is shared with the solvers.

export function sum(values) {
  let total = 0
  for (const value of values) total += value
  return total
}

/** An empty bin counts for nothing, whatever its value. */
export function integral(masses, values) {
  let total = 0
  for (let i = 0; i < masses.length; i++) if (masses[i] !== 0) total += masses[i] * values[i]
  return total
}

export const l1 = (xs, ys) => sum(Array.from(xs, (x: number, i) => Math.abs(x - ys[i])))

export const transpose = (matrix) => Array.from(matrix[0], (_, j) => matrix.map((row) => row[j]))

export const mix = (xs, ys, share) => Array.from(xs, (x: number, i) => (1 - share) * x + share * ys[i])

export const negativeEntropy = (masses) => integral(masses, Array.from(masses, Math.log))

export function logSumExp(terms) {
  const top = Math.max(...terms)
  return top === -Infinity ? top : top + Math.log(sum(terms.map((term) => Math.exp(term - top))))
}

/** log K x, from log x. */
export const logApply = (costs, epsilon, logs) =>
  costs.map((row) => logSumExp(row.map((cost, j) => logs[j] - cost / epsilon)))

/** One entry from each list, in every way, with the last list fastest. */
export const combinations = (lists) =>
  lists.reduce((heads, list) => heads.flatMap((head) => Array.from(list, (entry) => [...head, entry])), [[]])

export const costsBetween = (xs, ys, power) =>
  xs.map((x) => ys.map((y) => sum(x.map((value, axis) => (value - y[axis]) ** 2)) ** (power / 2)))

/** Along an axis with a period, −ε log of the kernel summed over forty turns each way. */
export function wrappedCosts(xs, ys, periods, epsilon) {
  const turns = Array.from({ length: 81 }, (_, m) => m - 40)
  const along = (apart, period) =>
    period ? -epsilon * logSumExp(turns.map((turn) => -((apart + turn * period) ** 2) / epsilon)) : apart ** 2
  return xs.map((x) => ys.map((y) => sum(x.map((value, axis) => along(value - y[axis], periods[axis])))))
}

export const volumesOf = (axes) =>
  combinations(
    axes.map((axis) => {
      const extended = [2 * axis[0] - axis[1], ...axis, 2 * axis.at(-1) - axis.at(-2)]
      return axis.length === 1 ? [1] : axis.map((_, i) => (extended[i + 2] - extended[i]) / 2)
    }),
  ).map((sides) => sides.reduce((x, y) => x * y))

export const transportCostOf = (plan, costs) => sum(plan.map((row, i) => integral(row, costs[i])))

/** ⟨C, π⟩ + ε KL(π | rows ⊗ columns) */
export const primalValue = (plan, costs, epsilon, rows, columns) =>
  transportCostOf(plan, costs) +
  epsilon *
    sum(
      plan.map((row, i) =>
        integral(
          row,
          Array.from(row, (mass: number, j) => Math.log(mass) - Math.log(rows[i]) - Math.log(columns[j])),
        ),
      ),
    )

/** The paper's KL~(π | reference), from the reference's logarithms. */
export const generalisedKl = (plan, logReference) =>
  sum(
    plan.map(
      (row, i) =>
        integral(
          row,
          Array.from(row, (mass: number, j) => Math.log(mass) - logReference[i][j] - 1),
        ) + sum(logReference[i].map(Math.exp)),
    ),
  )

/** The measure that a reference stands for, on one side. */
export const referenceMasses = (reference, masses, axes) =>
  reference === 'product'
    ? masses
    : reference === 'uniform'
      ? Array.from(masses, () => 1 / masses.length)
      : volumesOf(axes)

/** ⟨x, K y⟩ */
export const kernelProduct = (costs, epsilon, xs, ys) =>
  integral(
    xs,
    costs.map((row) =>
      integral(
        ys,
        row.map((cost) => Math.exp(-cost / epsilon)),
      ),
    ),
  )

/** α e^(h/ε) */
export const scalingOf = (masses, potential, epsilon) =>
  Array.from(masses, (mass: number, i) => Math.exp(Math.log(mass) + potential[i] / epsilon))
