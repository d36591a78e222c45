export { answer } from './answer.js'
export type { Reply, Request } from './request.js'
