import { bins, grid, measure, normalize, reference, unwrap, wasm } from '../../src/index.js'

export const CPU_EXECUTORS = [wasm, reference]

export const range = (count) => Array.from({ length: count }, (_, i) => i)
export const on = (support, values) => unwrap(measure(support, unwrap(normalize(values))))
export const onLine = (values) => on(unwrap(grid([range(values.length)])), values)
export const onBins = (values) => on(unwrap(bins(values.length)), values)
export const spike = (count, cell) => range(count).map((i) => +(i === cell))

export const LEFT = [0.5, 0.25, 0.25, 0, 0]
export const RIGHT = [0, 0, 0.125, 0.25, 0.625]
