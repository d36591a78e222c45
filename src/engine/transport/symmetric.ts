import { apply, sqrt, times } from '../../fields/algebra.js'
import { fitted, thetaOf, type Iteration, type Plan } from './plan.js'

/** The symmetric iteration a ← √(a ⊙ α / K a), for the plan diag(a) K diag(a) from α to itself (Feydy et al. 2019). */
export const symmetric = (plan: Plan): Iteration => ({
  plans: [plan],
  sweep([a]) {
    const { masses: alpha, K, negativeEntropy } = plan
    const pulled = apply(K, a)
    const next = sqrt(fitted(times(a, alpha), pulled, thetaOf([plan])))
    return {
      a: [a],
      b: [a],
      pushed: [pulled],
      pulled: [pulled],
      beta: alpha,
      columnTerm: negativeEntropy,
      next: [next],
    }
  },
  on: ([other]) => symmetric(other),
})
