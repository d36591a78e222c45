import { create, eigsDependencies } from 'mathjs'
import { sumOver } from '../measures/vectors.js'

export type Matrix = readonly (readonly number[])[]

// mathjs treats numbers within its tolerances as equal, and its defaults would cost four digits.
const math = create({ eigsDependencies }, { relTol: 1e-16, absTol: 1e-300 })

export const matrixOf = (size: number, entry: (i: number, j: number) => number): number[][] =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)))

export const trace = (matrix: Matrix): number => sumOver(matrix.length, (i) => matrix[i][i])

export const largestEntry = (matrix: Matrix): number => Math.max(...matrix.flat().map(Math.abs))

const multiply = (x: Matrix, y: Matrix) => matrixOf(x.length, (i, j) => sumOver(x.length, (k) => x[i][k] * y[k][j]))

/** outer · inner · outer */
export const sandwich = (outer: Matrix, inner: Matrix): number[][] => multiply(multiply(outer, inner), outer)

export interface Spectrum {
  readonly values: readonly number[]
  /** The matrix with the same eigenvectors and these eigenvalues. */
  map(value: (eigenvalue: number) => number): number[][]
}

/** Of a matrix that is symmetric positive definite but for rounding. */
export function spectrumOf(matrix: Matrix): Spectrum {
  const scale = largestEntry(matrix)
  const symmetric = matrixOf(matrix.length, (i, j) => (matrix[i][j] / scale + matrix[j][i] / scale) / 2)
  const pairs =
    matrix.length === 1 ? [{ value: 1, vector: [1] }] : math.eigs(symmetric, { precision: 1e-18 }).eigenvectors
  const values = pairs.map(({ value }) => scale * Math.abs(value as number))
  const vectors = pairs.map(({ vector }) => vector as number[])
  return {
    values,
    map: (value) =>
      matrixOf(values.length, (i, j) =>
        sumOver(values.length, (k) => value(values[k]) * (vectors[k][i] * vectors[k][j])),
      ),
  }
}
