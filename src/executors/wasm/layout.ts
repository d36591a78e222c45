/** The fixed part of the WebAssembly memory, in bytes. The two tables' addresses are repeated in assembly/simd.ts. */
export const Layout = { expTable: 2048, logTable: 4096, heap: 8192 } as const

/** Plain values are stored times 2^SCALE, as in assembly/simd.ts. */
export const SCALE = 490

/** Vector loops run in steps of this many float64s. */
export const padded = (count: number): number => Math.ceil(count / 8) * 8

/**
 * The least plain sum, relative to its greatest possible term, that can be trusted. Terms under 2⁻¹⁰⁰⁰ were flushed
 * to zero; 2³⁰ of them are below the rounding of a sum this large.
 */
export const TRUSTED_EXPONENT = -915
