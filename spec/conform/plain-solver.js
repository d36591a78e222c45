// A solver as a reader of the paper would write it: dense float64 scalings, no logarithms, and nothing from src.
const sum = (values) => values.reduce((x, y) => x + y, 0)
const product = (lists) => lists.reduce((heads, list) => heads.flatMap((head) => list.map((x) => [...head, x])), [[]])

export const pointsOf = ({ axes, points }) => points ?? product(axes)

export function costOf(support) {
  if (support.cost) return support.cost
  const points = pointsOf(support)
  return points.map((x) => points.map((y) => sum(x.map((value, axis) => (value - y[axis]) ** 2))))
}

function kernelOf(cost, epsilon, floor) {
  const rows = cost.map((row) => Float64Array.from(row, (entry) => Math.exp(-entry / epsilon)))
  const columns = cost[0].map((_, j) => Float64Array.from(rows, (row) => row[j]))
  const by = (lines) => (vector) =>
    lines.map((line) => {
      let total = floor
      for (let i = 0; i < line.length; i++) total += line[i] * vector[i]
      return total
    })
  return { rows, forward: by(rows), backward: by(columns) }
}

const divide = (above, below) => above.map((x, i) => x / below[i])
const normalized = (values, total = sum(values)) => values.map((x) => x / total)
const change = (now, before) => sum(now.map((x, i) => Math.abs(x - before[i])))

function referenceOf({ reference, support }, masses) {
  if (reference === 'uniform') return masses.map(() => 1 / masses.length)
  if (reference !== 'lebesgue') return masses
  const widths = (axis) =>
    axis.map((x, i) =>
      i > 0 && i < axis.length - 1
        ? (axis[i + 1] - axis[i - 1]) / 2
        : Math.abs((axis[i + 1] ?? axis[i - 1] ?? x + 1) - x),
    )
  return product(support.axes.map(widths)).map((sides) => sides.reduce((x, y) => x * y))
}

function transport(request, alpha, beta, { sweeps, floor }) {
  const cost = costOf(request.support)
  const kernel = kernelOf(cost, request.epsilon, floor)
  let [a, b] = [alpha, beta.map(() => 1)]
  for (let sweep = 0, error = 1; sweep < sweeps && error > 1e-11; sweep++) {
    a = divide(alpha, kernel.forward(b))
    const pushed = kernel.backward(a)
    error = change(
      b.map((x, j) => x * pushed[j]),
      beta,
    )
    b = divide(beta, pushed)
  }
  const [rows, columns] = [alpha, beta].map((masses) => referenceOf(request, masses))
  let [transportCost, entropy] = [0, 0]
  a.forEach((x, i) =>
    b.forEach((y, j) => {
      const mass = x * kernel.rows[i][j] * y
      transportCost += mass * cost[i][j]
      if (mass !== 0) entropy += mass * Math.log(mass / (rows[i] * columns[j]))
    }),
  )
  return { value: transportCost + request.epsilon * entropy, transportCost }
}

function barycenter({ support, measures, epsilon, method = 'debiased', weights, damping = 0 }, { sweeps, floor }) {
  const cost = costOf(support)
  const kernel = kernelOf(cost, epsilon, floor)
  let d = cost[0].map(() => 1)
  let [alpha, b] = [d, measures.map(() => d)]
  for (let sweep = 0, moved = 1; sweep < sweeps && moved > 1e-13; sweep++) {
    const pushed = measures.map((masses, k) => kernel.backward(divide(masses, kernel.forward(b[k]))))
    const before = alpha
    alpha = d.map(
      (x, j) =>
        pushed.reduce((total, row, k) => total * row[j] ** (weights?.[k] ?? 1 / measures.length), x) **
        (1 / (1 + damping)),
    )
    // With d = α the total mass would swing for ever.
    if (method === 'product') alpha = normalized(alpha)
    moved =
      change(alpha, before) +
      sum(
        pushed.map((row, k) =>
          change(
            row.map((x, j) => x * b[k][j]),
            alpha,
          ),
        ),
      )
    b = pushed.map((row) => divide(alpha, row))
    if (method === 'product') d = alpha
    if (method === 'debiased') d = divide(d, kernel.forward(d)).map((x, j) => Math.sqrt(x * alpha[j]))
  }
  return { barycenter: alpha }
}

/** `floor` is added to every product with the kernel. */
export function plainSolver(request, { sweeps = 3000, floor = 0 } = {}) {
  if (request.task === 'barycenter') return barycenter(request, { sweeps, floor })
  const between = (i, j) => transport(request, request.measures[i], request.measures[j], { sweeps, floor })
  if (request.task === 'ot') return between(0, 1)
  return { value: between(0, 1).value - (between(0, 0).value + between(1, 1).value) / 2 }
}
