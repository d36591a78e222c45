// The fields of a proof and the problem that they name. A field that was ignored could mean another problem.
import { FORMAT, VERSION, type Proof } from './format.js'
import { refuse, shown } from './refusal.js'

const PROOF_FIELDS = ['format', 'version', 'problem', 'answer', 'witness', 'gap']
const PROBLEM_FIELDS = [
  'task',
  'method',
  'damping',
  'rho',
  'reference',
  'support',
  'supports',
  'power',
  'measures',
  'weights',
  'epsilon',
]
/** For each field of a witness, how deeply its numbers are nested in lists. */
const WITNESS_DEPTHS = { logA: 2, logD: 1, dualLogA: 2, logE: 1, potentials: 2, plans: 3, forbiddenFrom: 0 }

/** For each task, the pairs of a method and a reference that it takes. `null` is a field that is left out. */
const CHOICES: Readonly<Record<string, readonly (readonly [string | null, string | null])[]>> = {
  ot: [
    [null, null],
    [null, 'product'],
    [null, 'uniform'],
    [null, 'lebesgue'],
    ['exact', null],
  ],
  divergence: [null, 'debiased', 'exact'].map((method) => [method, null]),
  barycenter: [null, 'debiased', 'ibp', 'product', 'exact'].map((method) => [method, null]),
}

/** An object with none but the known fields. One that is `null` counts as left out, and is not in the result. */
export function fieldsOf(name: string, value: unknown, known: readonly string[]): Record<string, unknown> {
  if (Object(value) !== value || Array.isArray(value)) refuse(`${name} must be an object, but is ${shown(value)}`)
  const fields = Object.entries(value as object).filter(([, field]) => field !== undefined)
  const unknown = fields.find(([key]) => !known.includes(key))
  if (unknown)
    refuse(
      `the checker does not know ${name}'s field ${shown(unknown[0])}; it knows ${known.join(', ')}`,
      'Unsupported',
    )
  return Object.fromEntries(fields.filter(([, field]) => field !== null))
}

/** The parts that a problem uses are checked again, with their lengths and ranges, where they are read. */
function checkNesting(name: string, value: unknown, depth: number): void {
  if (value === null || value === undefined || (depth === 0 && typeof value === 'number')) return
  if (depth === 0 || !Array.isArray(value))
    refuse(`${name} must be ${depth === 0 ? 'a number' : 'an array'}, but is ${shown(value)}`)
  for (let i = 0; i < value.length; i++)
    if (depth > 1 || typeof value[i] !== 'number') checkNesting(`${name}[${i}]`, value[i], depth - 1)
}

export function checkOutline(given: unknown): Proof {
  const { format, version } = Object(given) as Record<string, unknown>
  if (format !== FORMAT) refuse(`a proof must be an object whose format is "${FORMAT}"`)
  if (version !== VERSION)
    refuse(`this checker reads proofs of version ${VERSION} only, not ${shown(version)}`, 'Unsupported')
  const proof = fieldsOf('the proof', given, PROOF_FIELDS)
  if (!proof.problem || !proof.witness) refuse('a proof needs a problem and a witness')
  const problem = fieldsOf('the problem', proof.problem, PROBLEM_FIELDS)
  const witness = fieldsOf('the witness', proof.witness, Object.keys(WITNESS_DEPTHS))
  for (const [name, depth] of Object.entries(WITNESS_DEPTHS)) checkNesting(`witness.${name}`, witness[name], depth)
  checkNesting('gap', proof.gap, 0)
  checkNesting('damping', problem.damping, 0)
  checkNesting('weights', problem.weights, 1)

  const { task, method = null, reference = null, damping = 0, rho } = problem
  const choices = typeof task === 'string' && Object.hasOwn(CHOICES, task) ? CHOICES[task] : []
  if (!choices.some((choice) => choice[0] === method && choice[1] === reference))
    refuse(
      `task ${shown(task)}, method ${shown(method)} and reference ${shown(reference)} name nothing that the checker covers`,
      'Unsupported',
    )
  if (damping !== 0 && (task !== 'barycenter' || method === 'ibp' || method === 'exact'))
    refuse('damping is for debiased and product barycenters')
  if (rho !== undefined && ((method ?? 'debiased') !== 'debiased' || (reference ?? 'product') !== 'product' || damping))
    refuse('rho is for the product reference and method debiased, with no damping', 'Unsupported')
  return { ...proof, problem, witness } as unknown as Proof
}
