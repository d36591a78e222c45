import fc from 'fast-check'
import { hardProblems, withoutForbiddenMoves } from './hard.js'
import { decades, exactly } from './numbers.js'

/** The coordinates run from 0 to 1, so these wrap them many times, once, or hardly at all. */
const periods = fc.oneof(fc.constant(null), fc.constant(1), decades(-0.3, 0.3), decades(-2, 2))

/** Hard problems on positions with some axes bent into circles, and moved by whole turns. */
export const circularProblems = (kinds, options = {}) =>
  fc.noBias(
    withoutForbiddenMoves(hardProblems(kinds, options))
      .filter(({ problem }) => !problem.support.cost && !problem.power)
      .chain((scene) => {
        const { axes, points } = scene.problem.support
        const dimension = (axes ?? points[0]).length
        const some = exactly(dimension, periods).filter((each) => each.some(Boolean))
        return fc.tuple(some, fc.constantFrom(0, 0, -0.5, 1000)).map(([periods, turns]) => {
          const moved = (x, a) => x + turns * (periods[a] ?? 0)
          const support = axes
            ? { axes: axes.map((axis, a) => axis.map((x) => moved(x, a))), periods }
            : { points: points.map((point) => point.map(moved)), periods }
          const isFlat = periods.some((period) => period && scene.problem.epsilon > period ** 2)
          const traits = [
            axes?.length > 1 ? 'axis by axis' : 'one table',
            ...(isFlat ? ['ε over a period squared'] : []),
          ]
          return { ...scene, problem: { ...scene.problem, support }, traits: [...scene.traits, ...traits] }
        })
      }),
  )
