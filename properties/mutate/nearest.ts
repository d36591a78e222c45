// The tests that are most likely to catch each planted fault. Running them first saves running all the claims.
import type { Mutant } from './mutant.js'

/**
 * Each pattern is tried on a fault's file and name, joined by a space, and the first that matches applies. A group lists
 * parts of the names of claims, or else the path of one spec. The quickest groups come first.
 */
const NEAREST: [pattern: RegExp, groups: string[][]][] = [
  [
    / second order:/,
    [
      ['second-order/a', 'second-order/f', 'second-order/u', 'bounds/det', 'checker/exact'],
      ['second-order/'],
      ['bounds/no-'],
    ],
  ],
  [/ unbalanced:/, [['unbalanced/co', 'unbalanced/d', 'unbalanced/l', 'unbalanced/s'], ['unbalanced/']]],
  [/ circles:/, [['circles/']]],
  [/ float32 costs:/, [['bounds/float32', 'bounds/near']]],
  [/ (a map|the debiased map|gradients in positions)/, [['transport/map', 'bounds/maps'], ['oracle/map']]],
  [/ the exact plan's moves/, [['rivals/exact-moves']]],
  [/ damp/, [['damping/d', 'damping/ga', 'damping/p', 'damping/w', 'gaussians/cov', 'gaussians/v'], ['damping/']]],
  [
    /^(measures|geometry\/geometry|engine\/divergences\/transport)/,
    [['transport/', 'invariance/grid'], ['checker/val']],
  ],
  [/^engine\/divergences\/matrix/, [['bounds/matrix'], ['oracle/matrix']]],
  [/^theory/, [['gaussians/c', 'gaussians/i', 'gaussians/q', 'gaussians/v']]],
  [/^proof\/(elem|interval|measure)/, [['checker/arith'], ['checker/']]],
  [/^proof\/(cost|kernel)/, [['spec/proof/enclosures.spec.ts'], ['checker/prod'], ['bounds/det']]],
  [
    /^proof/,
    [
      ['checker/rough', 'bounds/det', 'bounds/near'],
      ['checker/exact', 'checker/val'],
      ['checker/bary', 'bounds/cert'],
    ],
  ],
  [/^crosscheck/, [['bounds/cert'], ['checker/bary']]],
  [/^geometry\/(forb|feas|max-flow)/, [['bounds/det'], ['bounds/forbidden']]],
  [/^engine\/coordinates/, [['coordinates/']]],
  [/^engine\/sharp/, [['rivals/sharp']]],
  [/^engine\/exact/, [['checker/exact', 'bounds/det'], ['rivals/exact']]],
  [/^engine\/free/, [['rivals/free']]],
  [/^fields/, [['fields/']]],
  [/^solvers|square root$/, [['barycenters/generalised']]],
  [
    /^engine\/(barycenter\/(algo|momen|sett)|transport\/s[iy])/,
    [['barycenters/generalised', 'barycenters/paper', 'transport/s'], ['barycenters/']],
  ],
  [/^engine\/barycenter\/coarse/, [['bounds/coarse']]],
  [
    /^executors.*(line|factors|lattice|blocks|absorbed|plain-first)/,
    [['bounds/shortcut'], ['bounds/long', 'invariance/large']],
  ],
  [/^executors/, [['primal', 'invariance/ex', 'invariance/large'], ['bounds/exec']]],
  [
    /./,
    [
      ['bounds/loose', 'bounds/each', 'bounds/wrong', 'bounds/extra', 'bounds/near', 'bounds/ibp'],
      ['bounds/any'],
      ['bounds/no-', 'bounds/det'],
      ['checker/val'],
      ['barycenters/'],
    ],
  ],
]

export const nearestTests = ({ file, fault }: Mutant): string[][] =>
  NEAREST.find(([pattern]) => pattern.test(`${file} ${fault}`))[1]
