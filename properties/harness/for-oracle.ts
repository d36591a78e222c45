/** A generated problem as the 50-digit solver takes it: by position where both sides share one support. */
export const forOracle = ({ rows, columns, costs, cost, options }, measures) => ({
  support:
    rows !== columns || !rows.points ? { cost: costs } : rows.axes ? { axes: rows.axes } : { points: rows.points },
  power: cost.power,
  measures: measures.map(({ masses }) => Array.from(masses)),
  epsilon: options.epsilon,
})
