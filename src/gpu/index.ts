export { webgpu } from './executor.js'
export { requestGpu, type Gpu } from './request.js'
