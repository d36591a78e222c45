import fc from 'fast-check'
import { decades } from './numbers.js'

export const DAMPED_METHODS = ['debiased', 'product']

/** From where 1/λ overflows to the greatest that is accepted. */
export const dampings = fc.oneof(
  { weight: 5, arbitrary: decades(-3, 0.5) },
  { weight: 2, arbitrary: decades(-17, -3) },
  { weight: 2, arbitrary: decades(0.5, 6) },
  { weight: 1, arbitrary: fc.constantFrom(1e-320, 1e-100, 1, 1e6) },
)

const canBeDamped = ({ problem }) => problem.task === 'barycenter' && DAMPED_METHODS.includes(problem.method)

/** The cases of another claim whose problem can be damped, with a damping. A case is a scene, or starts with one. */
export const damped = (cases) =>
  fc
    .tuple(
      cases.filter((each) => canBeDamped([each].flat()[0])),
      fc.noBias(dampings),
    )
    .map(([each, damping]) => {
      const withDamping = (scene) => ({ ...scene, problem: { ...scene.problem, damping } })
      return Array.isArray(each) ? each.with(0, withDamping(each[0])) : withDamping(each)
    })
