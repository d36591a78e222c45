// AssemblyScript. Every routine takes (begin, end, scratch, …), so that any of them can be shared among threads.
export * from './elementwise'
export { lineRows } from './line'
export { plainPass } from './plain-pass'
export { pointRows, tableCost, tableRows } from './rows'
export { difference, signedPart } from './signed'
export { initialize } from './simd'
export { smallGrids } from './small-grid'
export { stablePass } from './stable-pass'
