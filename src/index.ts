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

export type { Outcome } from './engine/run/driver.js'
// A user's own declaration files have to be able to name the types in the solvers' signatures.
export type { Inferred, WithProof } from './measures/inference.js'
export type { BarycenterSupport } from './engine/barycenter/support-type.js'
export type { Progress } from './engine/run/run.js'
export { barycenter, type Barycenter, type BarycenterOptions } from './engine/barycenter/barycenter.js'
export type { Method } from './engine/barycenter/options.js'
export { sharpBarycenter, type SharpBarycenter, type SharpOptions } from './engine/sharp/sharp-barycenter.js'
export { exactBarycenter, type ExactBarycenter, type ExactBarycenterOptions } from './engine/exact/exact-barycenter.js'
export type { ExactOptions } from './engine/exact/column-generation.js'
export {
  freeSupportBarycenter,
  type FreeSupportBarycenter,
  type FreeSupportOptions,
} from './engine/free-support/free-support.js'
export { coordinates, type Coordinates, type CoordinatesOptions } from './engine/coordinates/coordinates.js'
export {
  weightGradient,
  type WeightGradient,
  type WeightGradientOptions,
} from './engine/coordinates/weight-gradient.js'

export { selfTransport, transport } from './engine/divergences/transport.js'
export type { Reference, SelfTransportOptions, Transport, TransportOptions } from './engine/divergences/transport.js'
export {
  sinkhornDivergence,
  type Divergence,
  type DivergenceOptions,
} from './engine/divergences/sinkhorn-divergence.js'
export { divergenceMatrix } from './engine/divergences/matrix/matrix.js'
export type { DivergenceMatrixOptions, DivergenceMatrixProgress } from './engine/divergences/matrix/problem.js'
export type { DivergenceMatrix } from './engine/divergences/matrix/tally.js'
export { sharpTransport, type SharpTransport } from './engine/divergences/sharp-transport.js'
export { exactTransport, type ExactTransport } from './engine/divergences/exact-transport.js'
export type { Move } from './engine/exact/witness.js'
export {
  barycentricMap,
  type BarycentricMap,
  type BarycentricMapOptions,
} from './engine/divergences/barycentric-map.js'
export { positionGradients } from './engine/divergences/position-gradients.js'
export type { PositionGradients, PositionGradientsOptions } from './engine/divergences/position-gradients.js'
export { potentialsAt } from './engine/divergences/potentials-at.js'

export { certify, type Certification, type CertifyOptions } from './crosscheck/certify/certify.js'
