export { coordinatesOfEach, type BatchOptions } from './batch.js'
export { divergenceMatrixOnThreads, type DivergenceMatrixOnThreadsOptions } from './matrix.js'
