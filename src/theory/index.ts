export { discretize, gaussian, type Dirac, type Gaussian } from '../measures/gaussian.js'
export {
  debiasedBarycenter,
  lebesgueBarycenter,
  productBarycenter,
  type GaussianBarycenterOptions,
} from './barycenters.js'
export { gaussianDivergence, gaussianTransport, type GaussianTransport, type Quadratic } from './transport.js'
