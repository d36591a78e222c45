import type { VectorRequest } from '../../src/crosscheck/conform/vector.js'
import { unwrap } from '../../src/index.js'
import { oracleBarycenter, oracleDivergence, oracleTransport } from '../../src/oracle/index.js'
import type { Answer, Problem } from './scene.js'

const source = (note: string) => ({ kind: 'oracle', note }) as const

export function byOracle(problem: Problem, request: VectorRequest): Answer {
  if (request.task === 'ot') {
    const { value, transportCost } = unwrap(oracleTransport(request))
    return {
      source: source("The primal objective at the plan that Newton's method finds with 50 digits."),
      truth: { value: value.toNumber(), transportCost: transportCost.toNumber() },
    }
  }
  if (request.task === 'divergence') {
    return {
      source: source("Three transport problems, each by Newton's method with 50 digits."),
      truth: { value: unwrap(oracleDivergence(request)).toNumber() },
    }
  }
  const { barycenter, lowerBound } = unwrap(oracleBarycenter(request))
  return {
    source: source(
      `F minimised over ${request.rho ? 'all measures' : 'the simplex'} by Newton's method with 50 digits, to within 1e-18 ε.`,
    ),
    truth:
      problem === 'ibp' || request.damping || request.rho
        ? { barycenter: barycenter.map((mass) => mass.toDecimalPlaces(16).toNumber()) }
        : { leastObjective: lowerBound.toDecimalPlaces(17 - Math.floor(Math.log10(request.epsilon))).toNumber() },
  }
}
