export { coordinatesOfEach, type BatchOptions } from './batch.js'
