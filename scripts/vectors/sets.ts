import { askingFor, expecting } from '../../src/crosscheck/conform/tolerances.js'
import { formOf, problemOf, type SetName } from '../../src/crosscheck/conform/vector.js'
import { CIRCLES } from './circles.js'
import { CORE_CLOUDS } from './core-clouds.js'
import { CORE_GRIDS } from './core-grids.js'
import { CORE_MATRICES } from './core-matrices.js'
import { DAMPED } from './damped.js'
import { FAULTS } from './faults.js'
import { LARGE } from './large.js'
import { byOracle } from './oracle-answers.js'
import { REFUSALS } from './refusals.js'
import { PROBLEMS, type Problem, type Scene } from './scene.js'
import { STRICT } from './strict.js'
import { UNBALANCED } from './unbalanced.js'

const SCENES: Record<SetName, readonly Scene[]> = {
  core: [...CORE_GRIDS, ...CORE_CLOUDS, ...CORE_MATRICES],
  strict: STRICT,
  large: LARGE,
  refusals: REFUSALS,
  damped: DAMPED,
  unbalanced: UNBALANCED,
  circles: CIRCLES,
}

function draftOf(set: SetName, scene: Scene, problem: Problem) {
  const { support, measures, weights, epsilon, answer = byOracle } = scene
  const rigour = set === 'strict' || set === 'damped' || set === 'unbalanced' ? set : 'plain'
  const inputs = PROBLEMS[problem].task === 'barycenter' ? { measures, weights } : { measures: measures.slice(0, 2) }
  // Through JSON, which drops what is undefined.
  const request = JSON.parse(
    JSON.stringify(askingFor({ ...PROBLEMS[problem], support, ...inputs, epsilon, ...scene.fields }, rigour)),
  )
  const fault = scene.catches[problem]
  const head = { name: [set, problemOf(request), formOf(request), scene.name].join('/'), fault, catches: FAULTS[fault] }
  function solve() {
    const { source, truth } = answer(problem, request)
    const expect = truth ? expecting(truth, epsilon, rigour) : { compare: 'refusal', kind: 'InvalidInput' }
    return { ...head, source, request, expect }
  }
  return { ...head, request, solve }
}

/** The vectors of a set, each still to be solved: the oracle takes seconds over a barycenter. */
export const draftsOf = (set: SetName) =>
  SCENES[set].flatMap((scene) =>
    (Object.keys(PROBLEMS) as Problem[])
      .filter((problem) => problem in scene.catches)
      .map((problem) => draftOf(set, scene, problem)),
  )
