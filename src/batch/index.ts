export { coordinatesOfEach, type BatchOptions } from './batch.js'
export { divergenceMatrixOnThreads, type ThreadedMatrixOptions } from './matrix.js'
