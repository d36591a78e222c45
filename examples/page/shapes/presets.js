const { abs, atan2, cos, hypot, max, min, PI, sin, sqrt } = Math

const modulo = (value, period) => ((value % period) + period) % period

function star(x, y) {
  const fromTip = abs(modulo(atan2(x, -y) + PI / 5, (2 * PI) / 5) - PI / 5)
  return hypot(x, y) * cos(fromTip - 0.4 * PI) < 0.4 * cos(0.4 * PI)
}

const spiral = (x, y) => {
  const turns = hypot(x, y) / 0.16 - atan2(y, x) / (2 * PI)
  return hypot(x, y) < 0.38 && modulo(turns, 1) < 0.42
}

const face = (x, y) =>
  abs(hypot(x, y) - 0.34) < 0.03 ||
  hypot(abs(x) - 0.12, y + 0.09) < 0.05 ||
  (y > 0.07 && abs(hypot(x, y) - 0.19) < 0.03)

const threeDots = (x, y) =>
  [0, 2, 4].some((k) => hypot(x - 0.26 * sin((k * PI) / 3), y + 0.26 * cos((k * PI) / 3)) < 0.11)

/** Whether a point is inside, with the origin at the centre of the unit square and y downwards. */
export const PRESETS = {
  Ring: (x, y) => abs(hypot(x, y) - 0.31) < 0.045,
  Star: (x, y) => star(x, y - 0.03),
  Heart: (x, y) => hypot(x, 1.15 * (y - 0.08) + 0.42 * sqrt(abs(x))) < 0.32,
  Cross: (x, y) => max(abs(x), abs(y)) < 0.36 && min(abs(x), abs(y)) < 0.06,
  Spiral: spiral,
  Face: face,
  Dots: threeDots,
}
