// WebGPU's bit flags, by the specification. Their global names do not exist in Node.
export const Usage = { mapRead: 1, copyFrom: 4, copyTo: 8, uniform: 64, storage: 128 } as const
export const COMPUTE_STAGE = 4
export const MAP_READ = 1
