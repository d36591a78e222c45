/**
 * The build puts worker.ts here, with all that it imports, so that workers start wherever a bundler moves the package.
 * Run from the source there is none, and the caller's thread does the work.
 */
export const WORKER_SOURCE: string | undefined = undefined
