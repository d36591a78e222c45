import { inFile, type Mutant } from './mutant.js'

export const IN_COSTS: readonly Mutant[] = [
  ...inFile('geometry/circles.ts', [
    ['circles: the cost is the squared arc', '(others && epsilon * Math.log1p(others))', '0'],
    ['circles: the way round is never shorter', 'Math.min(apart, period - apart)', 'Math.min(apart, period / 2)'],
    ['circles: the kernel is flat too soon', 'const FLAT = 4.3', 'const FLAT = 0.5'],
  ]),
  ...inFile('proof/circle.ts', [
    ['circles: the checker goes round one way only', '[-2 * arc, 2 * arc]', '[-2 * arc]'],
    ['circles: the checker takes whole turns for distance', 'const rest = x % period', 'const rest = x'],
  ]),
  ...inFile('geometry/debiasable.ts', [['float32 costs: the wider ridge is free', '1.02 * (ridge +', '1.02 * (']]),
  ...inFile('engine/transport/proved.ts', [
    ['float32 costs: the self term takes them for symmetric', 'asymmetryOf(problem.geometry) === 0', 'true'],
  ]),
]
