import type { Method } from '../barycenter/options.js'
import { debiased } from './debiased.js'
import { ibp } from './ibp.js'
import type { Objective } from './objective.js'
import { product } from './product.js'

const OBJECTIVES: Record<Method, Objective> = { debiased, ibp, product }

export const objectiveOf = ({ method }: { readonly method: Method }): Objective => OBJECTIVES[method]
