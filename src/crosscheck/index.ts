export { answer } from './answer.js'
export type { Reply, Request } from './request.js'
export { divergenceFrom, epsilonFrom, epsilonTo, valueFrom, type Library } from './conventions.js'
