import { inFile, type Mutant } from './mutant.js'

export const IN_MAPS: readonly Mutant[] = [
  ...inFile('engine/divergences/plan-means.ts', [
    ["a map's scaling halves the potential", 'f[cell] / epsilon', 'f[cell] / (2 * epsilon)'],
    ['a map forgets the centre of its box', 'centre[axis] + y', 'y'],
    ["a map's box is as wide as its last axis", 'Math.hypot(length, high - low)', 'high - low'],
    ["a map's rounding ignores how far the points lie from 0", 'Number.EPSILON * farthest', '0'],
  ]),
  ...inFile('engine/divergences/barycentric-map.ts', [
    ['the debiased map is the plain one', '+ (x - here.coordinates[i])', ''],
    ["a map is debiased by β's own plan", 'meansOn(run, toAlpha, own[0])', 'meansOn(run, toBeta, own[1])'],
    ['a map states its bound at other positions', 'options.at === undefined && {', 'true && {'],
  ]),
  ...inFile('engine/divergences/pair-in-space.ts', [
    ["a map's bound takes no square root", 'Math.sqrt(errorBound / epsilon)', '(errorBound / epsilon)'],
    ["a map's bound counts a self-transport plan in full", 'Math.SQRT2 *', ''],
  ]),
  ...inFile('engine/divergences/position-gradients.ts', [
    ['gradients in positions are those of half the cost', '(2 * masses[', '(masses['],
    ['gradients in positions are not debiased', 'here?.coordinates ?? ', ''],
  ]),
  ...inFile('engine/divergences/exact-transport.ts', [
    ["the exact plan's moves under a thousandth are dropped", 'mass <= ROUNDING_OF_MASS &&', 'mass <= 1e-3 ||'],
  ]),
  ...inFile('engine/exact/witness.ts', [
    ["the exact plan's moves skip the empty columns", 'cells?.[column] ?? column', 'column'],
  ]),
]
