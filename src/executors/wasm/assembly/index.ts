// AssemblyScript. Every routine takes (begin, end, scratch, …), so that any of them can be shared among threads.
export * from './elementwise'
export { plainPass } from './plain-pass'
export { pointRows, tableCost, tableRows } from './rows'
export { initialize } from './simd'
export { smallGrids } from './small-grid'
export { stablePass } from './stable-pass'
