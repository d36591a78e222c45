import { readdirSync } from 'node:fs'
import fc from 'fast-check'
import { Judge, type Claim } from './claim.js'
import type { Lab } from './lab.js'

const FOLDERS = [
  'transport',
  'barycenters',
  'invariance',
  'gaussians',
  'damping',
  'unbalanced',
  'circles',
  'coordinates',
  'rivals',
  'oracle',
  'checker',
  'bounds',
  'second-order',
  'fields',
]
export const DEFAULT_SEED = 2020

/** Every file of these folders is one claim, named by its path. */
export const claimNames = () =>
  FOLDERS.flatMap((folder) =>
    readdirSync(new URL(`../${folder}`, import.meta.url))
      .sort()
      .map((file) => `${folder}/${file.replace(/\.ts$/, '')}`),
  )

export interface Settings {
  readonly seed: number
  /** Times the ordinary number of cases. */
  readonly depth: number
  /** fast-check's path to one case. */
  readonly path?: string
  readonly shrink?: boolean
}

function oddShare({ shares = {} }: Claim, { tally }: Judge, cases: number) {
  for (const [trait, [least, most]] of Object.entries(shares)) {
    const count = tally.get(trait) ?? 0
    if (count < least * cases || count > most * cases)
      return `${count} of ${cases} cases have the trait "${trait}", and a share from ${least} to ${most} may`
  }
  return undefined
}

export async function runClaim(name: string, lab: Lab, { seed, depth, path, shrink = true }: Settings) {
  const claim: Claim = (await import(`../${name}.js`)).default
  const judge = new Judge()
  if (claim.needsFloat64 && !lab.isFloat64)
    return { says: claim.says, cases: 0, worst: judge.worst, tally: judge.tally, failure: undefined }
  const property = fc.asyncProperty(claim.input, async (input) => void (await claim.check(input, judge, lab)))
  const numRuns = path ? 1 : Math.ceil(claim.runs * depth)
  const details = await fc.check(property, { seed, numRuns, path, endOnFailure: !shrink || path !== undefined })
  const report = { says: claim.says, cases: details.numRuns, worst: judge.worst, tally: judge.tally }
  if (!details.failed) {
    const odd = numRuns >= claim.runs ? oddShare(claim, judge, numRuns) : undefined
    return { ...report, failure: judge.checks > 0 ? odd : 'it checked nothing' }
  }
  const cause = details.errorInstance instanceof Error ? details.errorInstance.message : 'too many cases were skipped'
  const replay = `npm run properties -- ${name} --executor ${lab.executor} --seed ${seed} --path ${details.counterexamplePath}`
  return { ...report, failure: `${cause}\n  on ${fc.stringify(details.counterexample?.[0])}\n  replay: ${replay}` }
}
