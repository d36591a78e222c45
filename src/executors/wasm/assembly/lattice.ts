// Between points in three dimensions and the windows of a lattice round them, on plain values. See ../lattice.ts.
//
// Points come in bins that share their windows along the last two axes, and within a bin in the order of their first
// plane. A bin is four 32-bit words: its first point, its end, and where its windows start on those two axes.
// A point is four float64s: its coordinates, and its first plane.
import { multiplyTile, QUAD } from './panel'
import { addProduct, at, exp, expScale, rescaled, SCALE } from './simd'

/** Points whose weights are worked out together. As in lattice-kernel.ts. */
const BATCH: usize = 64

/** The places in `shape`, a list of float64s. Windows and corners have one for each axis. */
const enum Shape {
  Rows,
  Columns,
  Step,
  Sharpness,
  Window,
  Corner = 7,
}

/** @inline */
function sizeIn(shape: usize, place: usize): usize {
  return <usize>load<f64>(at(shape, place))
}

/** @inline */
function positionOf(shape: usize, axis: usize, cell: usize): f64 {
  return load<f64>(at(shape, Shape.Corner + axis)) + <f64>cell * load<f64>(at(shape, Shape.Step))
}

/** @inline */
function word(list: usize, index: usize): usize {
  return <usize>load<u32>(list + (index << 2))
}

/** @inline */
function firstPlane(points: usize, point: usize): usize {
  return <usize>load<f64>(points + point * QUAD, 24)
}

/** exp(logs − sharpness (cells − positions)²) */
/** @inline */
function weights(cells: v128, positions: v128, sharpness: v128, logs: v128, scale: v128): v128 {
  const gap = f64x2.sub(cells, positions)
  return exp(f64x2.sub(logs, f64x2.mul(f64x2.mul(gap, gap), sharpness)), scale)
}

/** One axis's weights for `count` points, as a panel of quads for each four cells of the window. */
function tabulate(out: usize, points: usize, count: usize, shape: usize, axis: usize, start: usize): void {
  const sharpness = v128.load64_splat(at(shape, Shape.Sharpness)),
    scale = expScale(SCALE / 2),
    zero = f64x2.splat(0)
  for (let cell = start; cell < start + sizeIn(shape, Shape.Window + axis); cell += 4, out += BATCH * QUAD) {
    const low = f64x2(positionOf(shape, axis, cell), positionOf(shape, axis, cell + 1)),
      high = f64x2(positionOf(shape, axis, cell + 2), positionOf(shape, axis, cell + 3))
    for (let p: usize = 0; p < count; p++) {
      const position = v128.load64_splat(at(points + p * QUAD, axis))
      v128.store(out + p * QUAD, weights(low, position, sharpness, zero, scale))
      v128.store(out + p * QUAD, weights(high, position, sharpness, zero, scale), 16)
    }
  }
}

/** Planes [begin, end) of the lattice, from the logarithms x less `shift`. */
export function toLattice(
  begin: usize,
  end: usize,
  scratch: usize,
  lattice: usize,
  x: usize,
  shift: f64,
  points: usize,
  bins: usize,
  binCount: usize,
  shape: usize,
): void {
  const rows = sizeIn(shape, Shape.Rows),
    columns = sizeIn(shape, Shape.Columns),
    depth = sizeIn(shape, Shape.Window),
    height = sizeIn(shape, Shape.Window + 1),
    width = sizeIn(shape, Shape.Window + 2)
  const tile = scratch,
    shares = tile + 4 * QUAD,
    table = at(shares, BATCH),
    down = table + BATCH * QUAD,
    across = at(down, BATCH * height)
  const sharp = v128.load64_splat(at(shape, Shape.Sharpness)),
    scale = expScale(SCALE)
  const from = at(lattice, begin * rows * columns),
    to = at(lattice, end * rows * columns)
  for (let cell = from; cell < to; cell += 16) v128.store(cell, f64x2.splat(0))

  for (let bin = bins; bin < bins + 16 * binCount; bin += 16) {
    let first = word(bin, 0),
      last = word(bin, 1)
    while (first < last && firstPlane(points, first) + depth <= begin) first++
    while (first < last && firstPlane(points, last - 1) >= end) last--
    for (; first < last; first += BATCH) {
      const count = min(BATCH, last - first),
        batch = points + first * QUAD
      tabulate(down, batch, count, shape, 1, word(bin, 2))
      tabulate(across, batch, count, shape, 2, word(bin, 3))
      for (let plane = begin, low: usize = 0, high: usize = 0; plane < end; plane++) {
        while (high < count && firstPlane(batch, high) <= plane) high++
        while (low < high && firstPlane(batch, low) + depth <= plane) low++
        if (low === high) continue
        const cells = f64x2.splat(positionOf(shape, 0, plane))
        for (let p = low; p < high; p += 2) {
          const positions = f64x2(load<f64>(batch + p * QUAD), load<f64>(batch + p * QUAD, QUAD))
          const logs = f64x2.sub(v128.load(at(x, first + p)), f64x2.splat(shift))
          v128.store(at(shares, p - low), weights(cells, positions, sharp, logs, scale))
        }
        for (let row: usize = 0; row < height; row += 4) {
          for (let p: usize = 0, own = at(down, row * BATCH) + low * QUAD; p < high - low; p++, own += QUAD) {
            const share = v128.load64_splat(at(shares, p))
            v128.store(table + p * QUAD, f64x2.mul(share, v128.load(own)))
            v128.store(table + p * QUAD, f64x2.mul(share, v128.load(own, 16)), 16)
          }
          const corner = at(lattice, (plane * rows + word(bin, 2) + row) * columns + word(bin, 3))
          for (let column: usize = 0; column < width; column += 4) {
            multiplyTile(tile, table, at(across, column * BATCH) + low * QUAD, high - low)
            for (let sums = tile, cell = at(corner, column); sums < shares; sums += QUAD, cell = at(cell, columns)) {
              v128.store(cell, f64x2.add(v128.load(cell), v128.load(sums)))
              v128.store(cell, f64x2.add(v128.load(cell, 16), v128.load(sums, 16)), 16)
            }
          }
        }
      }
    }
  }
  for (let cell = from; cell < to; cell += 16) v128.store(cell, rescaled(v128.load(cell)))
}

/** One coordinate of two points of a quad that has `count`. Past its last point, that one repeats. */
/** @inline */
function pairOf(quad: usize, count: usize, first: usize, axis: usize): v128 {
  const low = quad + min(first, count - 1) * QUAD,
    high = quad + min(first + 1, count - 1) * QUAD
  return f64x2(load<f64>(at(low, axis)), load<f64>(at(high, axis)))
}

/** The weights of a quad of points along the last two axes, a quad for each cell. */
function tabulateQuad(table: usize, quad: usize, count: usize, shape: usize, bin: usize): void {
  const sharpness = v128.load64_splat(at(shape, Shape.Sharpness)),
    scale = expScale(SCALE / 2),
    zero = f64x2.splat(0)
  for (let axis: usize = 1; axis < 3; axis++) {
    const low = pairOf(quad, count, 0, axis),
      high = pairOf(quad, count, 2, axis),
      start = word(bin, 1 + axis)
    for (let cell = start; cell < start + sizeIn(shape, Shape.Window + axis); cell++, table += QUAD) {
      const cells = f64x2.splat(positionOf(shape, axis, cell))
      v128.store(table, weights(cells, low, sharpness, zero, scale))
      v128.store(table, weights(cells, high, sharpness, zero, scale), 16)
    }
  }
}

/** The plain sums at the points of bins [begin, end). A plane serves half a batch while it is in the cache. */
export function fromLattice(
  begin: usize,
  end: usize,
  scratch: usize,
  out: usize,
  lattice: usize,
  points: usize,
  bins: usize,
  shape: usize,
): void {
  const rows = sizeIn(shape, Shape.Rows),
    columns = sizeIn(shape, Shape.Columns),
    depth = sizeIn(shape, Shape.Window),
    height = sizeIn(shape, Shape.Window + 1),
    width = sizeIn(shape, Shape.Window + 2)
  const tile = scratch,
    totals = tile + 4 * QUAD,
    tables = at(totals, BATCH)

  for (let bin = bins + 16 * begin; bin < bins + 16 * end; bin += 16) {
    for (let first = word(bin, 0); first < word(bin, 1); first += BATCH / 2) {
      const count = min(BATCH / 2, word(bin, 1) - first),
        batch = points + first * QUAD
      for (let p: usize = 0; p < count; p += 4)
        tabulateQuad(at(tables, p * (height + width)), batch + p * QUAD, count - p, shape, bin)
      for (let p: usize = 0; p < BATCH / 2; p += 2) v128.store(at(totals, p), f64x2.splat(0))
      for (let plane = firstPlane(batch, 0); plane < firstPlane(batch, count - 1) + depth; plane++) {
        const corner = at(lattice, (plane * rows + word(bin, 2)) * columns + word(bin, 3))
        for (let p: usize = 0; p < count && firstPlane(batch, p) <= plane; p += 4) {
          if (firstPlane(batch, min(p + 3, count - 1)) + depth <= plane) continue
          const down = at(tables, p * (height + width))
          let low = f64x2.splat(0),
            high = low
          for (let column: usize = 0, across = down + height * QUAD; column < width; column += 4) {
            multiplyTile(tile, at(corner, column), down, height, columns << 3)
            for (let sums = tile; sums < totals; sums += QUAD, across += QUAD) {
              low = addProduct(low, v128.load(sums), v128.load(across))
              high = addProduct(high, v128.load(sums, 16), v128.load(across, 16))
            }
          }
          for (let half: usize = 0; half < 4; half += 2) {
            const positions = pairOf(batch + p * QUAD, count - p, half, 0),
              sharpness = v128.load64_splat(at(shape, Shape.Sharpness))
            const weight = weights(
              f64x2.splat(positionOf(shape, 0, plane)),
              positions,
              sharpness,
              f64x2.splat(0),
              expScale(SCALE),
            )
            v128.store(
              at(totals, p + half),
              addProduct(v128.load(at(totals, p + half)), weight, rescaled(half ? high : low)),
            )
          }
        }
      }
      for (let p: usize = 0; p < count; p++)
        v128.store64_lane(at(out, first + p), rescaled(v128.load64_splat(at(totals, p))), 0)
    }
  }
}
