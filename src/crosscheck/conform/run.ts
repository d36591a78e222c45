import { isRecord } from '../../measures/checks.js'
import { diagnose } from './diagnose.js'
import { selected, type Plan } from './options.js'
import { reportOf, type ConformReport } from './report.js'
import { tryVector, type Subject, type Trial } from './trial.js'
import { FIELD_OF_SET, loadSet, type SetName, type TestVector } from './vector.js'

/** Whether the subject answers a set's first request, and answers otherwise without the set's field. */
async function heeds(subject: Subject, set: SetName, field: string): Promise<boolean> {
  const [{ request }] = await loadSet(set)
  const answers = []
  for (const dropped of [undefined, field]) {
    const asked = JSON.stringify(request, (key, value: unknown) => (key === dropped ? undefined : value))
    const exchange = await subject(JSON.parse(asked) as typeof request)
    if (!('reply' in exchange && isRecord(exchange.reply)) || exchange.reply.error) return false
    answers.push(JSON.stringify([exchange.reply.barycenter, exchange.reply.value]))
  }
  return answers[0] !== answers[1]
}

const skipped = (vector: TestVector, set: SetName): Trial => ({
  vector,
  reply: undefined,
  result: {
    name: vector.name,
    status: 'skipped',
    message: `the adapter takes no notice of ${FIELD_OF_SET[set]}; name the set ${set} to hold it to that`,
    seconds: 0,
  },
})

export async function runPlan(subject: Subject, plan: Plan): Promise<ConformReport> {
  // fast-check is loaded only when it is needed.
  if (plan.random !== undefined) return (await import('./random.js')).runRandom(subject, plan, plan.random)
  const trials: Trial[] = []
  const isHeeded = new Map<SetName, boolean>()
  for (const vector of selected((await Promise.all(plan.sets.map(loadSet))).flat(), plan)) {
    const set = vector.name.split('/')[0] as SetName
    const field = plan.optional?.includes(set) ? FIELD_OF_SET[set] : undefined
    if (!isHeeded.has(set)) isHeeded.set(set, field === undefined || (await heeds(subject, set, field)))
    const trial = isHeeded.get(set) ? await tryVector(subject, vector) : skipped(vector, set)
    trials.push(trial)
    plan.onResult(trial.result)
  }
  const results = trials.map(({ result }) => result)
  return reportOf(results, await diagnose(trials))
}
