// Task `map` of the request format.
import {
  barycentricMap,
  type BarycentricMap,
  type BarycentricMapOptions,
} from '../engine/divergences/barycentric-map.js'
import type { PairOptions } from '../engine/divergences/pair.js'
import type { Executor } from '../executors/executor.js'
import { checkRows } from '../measures/checks.js'
import { accepted } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { pointOf, type Positioned } from '../measures/positions.js'
import { cloud, sizeOf } from '../measures/support.js'
import { neededEpsilon } from '../dispatch/methods.js'
import type { Request } from './request.js'

/** The casts hold, since `barycentricMap` refuses bins and cost matrices itself. */
export const mapBetween =
  (alpha: Measure, beta: Measure, { method, at }: Extract<Request, { task: 'map' }>, options: Partial<PairOptions>) =>
  (executor: Executor) =>
    barycentricMap(alpha as Measure<Positioned>, beta as Measure<Positioned>, {
      ...(options as Partial<BarycentricMapOptions>),
      epsilon: neededEpsilon(options.epsilon),
      method: method ?? undefined,
      at: at ? accepted(cloud(checkRows('at', at))) : undefined,
      executor,
    })

export const resultsOfMap = ({ images, mapError, value }: BarycentricMap) => ({
  images: Array.from({ length: sizeOf(images) }, (_, i) => pointOf(images, i)),
  ...(mapError !== undefined && { mapError }),
  value,
})
