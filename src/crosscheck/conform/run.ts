import { diagnose } from './diagnose.js'
import { selected, type Plan } from './options.js'
import { reportOf, type ConformReport } from './report.js'
import { tryVector, type Subject, type Trial } from './trial.js'
import { loadSet } from './vector.js'

export async function runPlan(subject: Subject, plan: Plan): Promise<ConformReport> {
  // fast-check is loaded only when it is needed.
  if (plan.random !== undefined) return (await import('./random.js')).runRandom(subject, plan, plan.random)
  const trials: Trial[] = []
  for (const vector of selected((await Promise.all(plan.sets.map(loadSet))).flat(), plan)) {
    const trial = await tryVector(subject, vector)
    trials.push(trial)
    plan.onResult(trial.result)
  }
  const results = trials.map(({ result }) => result)
  return reportOf(results, await diagnose(trials))
}
