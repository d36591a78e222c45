export { conform, type Adapter } from './in-process.js'
export type { ConformOptions } from './options.js'
export type { ConformReport } from './report.js'
