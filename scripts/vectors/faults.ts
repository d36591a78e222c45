/** What the vectors are there to catch. spec/conform/faults.ts builds each, and every vector must catch its own. */
export const FAULTS = {
  'epsilon-doubled': 'The kernel is exp(−C/2ε).',
  'epsilon-halved': 'The kernel is exp(−2C/ε).',
  'cost-halved': 'The cost is halved.',
  'cost-not-squared': 'The cost is the distance, not its square.',
  'cost-normalized': 'The cost is divided by its greatest entry, and ε is not.',
  'cost-transposed': 'The cost matrix is read with rows and columns swapped.',
  'cost-clamped': 'Negative costs are raised to 0.',
  'cost-by-expansion': 'The cost is ‖x‖² + ‖y‖² − 2⟨x, y⟩, which cancels far from the origin.',
  'axes-reversed': 'A grid is flattened with the first axis fastest.',
  'coordinates-ignored': 'Every axis is taken to span [0, 1] evenly.',
  'weights-ignored': 'The inputs of a barycenter all count alike.',
  'damping-ignored': 'The barycenter is not damped.',
  'damping-without-epsilon': 'The entropy of the barycenter is weighed by λ, not by λε.',
  'entropy-left-out': 'The value is built from ⟨C, π⟩ alone.',
  'plain-entropy': 'The entropy term is Σ π log π, with no reference measure.',
  'reference-ignored': 'The entropy is measured against the wrong reference.',
  'not-debiased': 'The self terms of the divergence, or the factor d of the barycenter, are left out.',
  'stopped-early': 'The iteration stops after a few sweeps.',
  'zero-log-zero': 'An empty bin gives 0 · log 0 or 0 / 0.',
  'additive-floor': 'A small constant is added to guard a division or a logarithm.',
  underflow: 'The kernel exp(−C/ε) or a scaling leaves the range of float64.',
  'single-precision': 'Inputs and results are rounded to float32.',
  'unchecked-input': 'Input that has no meaning gets an answer.',
  'overstrict-input': 'Sound input is refused.',
} as const

export type Fault = keyof typeof FAULTS
