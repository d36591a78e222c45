import { sum } from '../../measures/vectors.js'
import { distance } from './judge.js'
import { MAX_DENSE_CELLS } from './predictions.js'
import { barycenterIterates, sinkhornIterates, STARTS } from './textbook.js'
import type { Trial } from './trial.js'
import { cellsOf, type VectorRequest } from './vector.js'

export const STOPPED_EARLY = {
  cause: 'stopped-early',
  message: 'The solver stopped early: the answers are unfinished iterates. Run more sweeps, or tighten the stop rule.',
}

/** A converging sequence passes near any one number by chance, so a number has to match far better than its error. */
const NUMBER_MATCH = 1e-5
/** An array does not. The room is for other starts, whose errors soon point the same way. */
const ARRAY_MATCH = 0.1

/** Whether some iterate lies within `share` of the answer's error. Once the iterates are well past it, none will. */
function meets<A>(iterates: Iterable<A>, found: A, wanted: A, apart: (x: A, y: A) => number, share: number): boolean {
  const error = apart(found, wanted)
  let past = 0
  for (const iterate of iterates) {
    if (apart(iterate, found) <= share * error) return true
    if (apart(iterate, wanted) < error / 100 && ++past > 20) break
  }
  return false
}

const gap = (x: number, y: number) => Math.abs(x - y)

function* transportCosts(request: VectorRequest, start: (typeof STARTS)[number]) {
  for (const { transportCost } of sinkhornIterates(request, request.measures, start)) yield transportCost
}

function* divergences(request: VectorRequest, start: (typeof STARTS)[number], form: 'primal' | 'dual') {
  const selves = request.measures.map((masses) => sinkhornIterates(request, [masses, masses], start))
  for (const across of sinkhornIterates(request, request.measures, start))
    yield across[form] - sum(selves.map((own) => own.next().value?.[form] ?? NaN)) / 2
}

const normalized = (masses: readonly number[], total = sum(masses)) => masses.map((mass) => mass / total)

/** Whether a wrong answer is one that the textbook iteration passes through on its way to the right one. */
export function isEarlyIterate({ vector: { request, expect }, reply }: Trial): boolean {
  if (cellsOf(request) > MAX_DENSE_CELLS) return false
  const found = reply as { value: number; transportCost: number; barycenter: number[] }
  if (request.task === 'barycenter') {
    const iterates = Array.from(barycenterIterates(request), (masses) => normalized(masses))
    const wanted = expect.compare === 'cells' ? expect.barycenter : iterates[iterates.length - 1]
    return meets<readonly number[]>(iterates, normalized(found.barycenter), wanted, distance, ARRAY_MATCH)
  }
  const { value, transportCost } = expect as { value: number; transportCost: number }
  if (request.task === 'divergence') {
    return STARTS.some((start) =>
      (['primal', 'dual'] as const).some((form) =>
        meets(divergences(request, start, form), found.value, value, gap, NUMBER_MATCH),
      ),
    )
  }
  // A right plan with a wrong value is some other fault.
  if (gap(found.transportCost, transportCost) < gap(found.value, value) / 1000) return false
  return STARTS.some((start) =>
    meets(transportCosts(request, start), found.transportCost, transportCost, gap, NUMBER_MATCH),
  )
}
