export type { Proof, ProofProblem, Witness } from './format.js'
export type { ProofError } from './refusal.js'
export { verify, type Verification } from './verify.js'
