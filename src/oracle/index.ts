export { oracleBarycenter, oracleObjective, type OracleBarycenter, type OracleBarycenterProblem } from './barycenter.js'
export type { OracleError, OracleProblem } from './problem.js'
export { oracleDivergence, oracleTransport, type OracleTransport } from './transport.js'
