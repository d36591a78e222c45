export { SinkhornError, unwrap } from './measures/errors.js'
export type {
  Cancelled,
  ExecutorFailed,
  InvalidInput,
  NotConverged,
  Refusal,
  SolverError,
  TooLarge,
  Unsupported,
} from './measures/errors.js'
export type { Numbers, Vector } from './measures/checks.js'
export { bins, cloud, grid, periodic, regularGrid } from './measures/support.js'
export type { Bins, Cloud, Grid, Periods, Support } from './measures/support.js'
export { measure, normalize, positiveMeasure, type Measure } from './measures/measure.js'
export { moments, type Moments } from './measures/moments.js'
export { relativeEntropy } from './measures/entropy.js'
export type { Cost } from './geometry/cost.js'

export type { Executor, Mode } from './executors/executor.js'
export { nonBlocking } from './executors/non-blocking.js'
export { reference } from './executors/reference/reference.js'
export { wasm, wasmWithThreads } from './executors/wasm/wasm.js'

export type { Outcome } from './solvers/run/driver.js'
export type { Progress } from './solvers/run/run.js'
export { barycenter, type Barycenter, type BarycenterOptions } from './solvers/barycenter/barycenter.js'
export type { Method } from './solvers/barycenter/problem.js'
export { sharpBarycenter, type SharpBarycenter, type SharpOptions } from './solvers/sharp/sharp-barycenter.js'
export { exactBarycenter, type ExactBarycenter, type ExactBarycenterOptions } from './solvers/exact/exact-barycenter.js'
export type { ExactOptions } from './solvers/exact/column-generation.js'
export {
  freeSupportBarycenter,
  type FreeSupportBarycenter,
  type FreeSupportOptions,
} from './solvers/free-support/free-support.js'
export { coordinates, type Coordinates, type CoordinatesOptions } from './solvers/coordinates/coordinates.js'
export {
  weightGradient,
  type WeightGradient,
  type WeightGradientOptions,
} from './solvers/coordinates/weight-gradient.js'

export { selfTransport, transport } from './divergences/transport.js'
export type { Reference, SelfTransportOptions, Transport, TransportOptions } from './divergences/transport.js'
export { sinkhornDivergence, type Divergence, type DivergenceOptions } from './divergences/sinkhorn-divergence.js'
export { divergenceMatrix } from './divergences/matrix/matrix.js'
export type { DivergenceMatrixOptions, DivergenceMatrixProgress } from './divergences/matrix/problem.js'
export type { DivergenceMatrix } from './divergences/matrix/tally.js'
export { sharpTransport, type SharpTransport } from './divergences/sharp-transport.js'
export { exactTransport, type ExactTransport } from './divergences/exact-transport.js'
export type { Move } from './solvers/exact/witness.js'
export { barycentricMap, type BarycentricMap, type BarycentricMapOptions } from './divergences/barycentric-map.js'
export { positionGradients } from './divergences/position-gradients.js'
export type { PositionGradients, PositionGradientsOptions } from './divergences/position-gradients.js'
export { potentialsAt } from './divergences/potentials-at.js'

export { certify, type Certification, type CertifyOptions } from './crosscheck/certify/certify.js'
