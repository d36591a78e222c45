import { checkChoice, checkCount, checkKeys, checkList, checkPositive, show } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import type { VectorResult } from './report.js'
import { SETS, type SetName } from './vector.js'

export interface ConformOptions {
  /** Default `['core']`. */
  readonly sets?: readonly SetName[]
  /** Run just the vectors whose names contain one of these texts. */
  readonly only?: readonly string[]
  /** Leave out those whose names contain one of these. */
  readonly skip?: readonly string[]
  /** Seconds to wait for one reply. Default 20. */
  readonly timeout?: number
  /** Try this many random requests in place of the vectors, as hard as those of `core` or of `strict`. */
  readonly random?: number
  /** Of the random requests. Default 1. */
  readonly seed?: number
}

export interface Plan extends Required<Omit<ConformOptions, 'random'>>, Pick<ConformOptions, 'random'> {
  /** Sets that nobody named, and that are skipped if the subject takes no notice of their field. */
  readonly optional?: readonly SetName[]
  onResult(result: VectorResult): void
}

function checkTexts(name: string, texts: unknown): string[] {
  if (Array.isArray(texts) && texts.every((text) => typeof text === 'string')) return texts
  return invalid(`${name} must be an array of strings, but is ${show(texts)}`)
}

export function planOf(options: ConformOptions, onResult: Plan['onResult'] = () => undefined): Plan {
  checkKeys('options', options, ['sets', 'only', 'skip', 'timeout', 'random', 'seed'])
  const { random, seed = 1 } = options
  const sets = Array.from(checkList('sets', options.sets ?? ['core']), (set) => checkChoice('a set', set, SETS))
  if (random === undefined && options.seed !== undefined)
    invalid('seed has no use without random; say how many requests to try')
  if (random !== undefined && (sets.length > 1 || !['core', 'strict'].includes(sets[0])))
    invalid(`random requests follow one set, core or strict, not ${sets.join(' and ')}`)
  if (seed !== (seed | 0) || seed < 0) invalid(`seed must be a whole number from 0 to 2147483647, but is ${show(seed)}`)
  return {
    sets: [...new Set(sets)],
    only: checkTexts('only', options.only ?? []),
    skip: checkTexts('skip', options.skip ?? []),
    timeout: checkPositive('timeout', options.timeout ?? 20),
    random: random === undefined ? undefined : checkCount('random', random),
    seed,
    onResult,
  }
}

/** A misspelt `only` would otherwise run less than was meant, without a word. */
export function selected<A extends { readonly name: string }>(all: readonly A[], { only, skip }: Plan): A[] {
  const idle = only.find((text) => !all.some(({ name }) => name.includes(text)))
  if (idle !== undefined) invalid(`no name contains ${show(idle)}; names look like ${all[0].name}`)
  const matches = (name: string, texts: readonly string[]) => texts.some((text) => name.includes(text))
  const chosen = all.filter(({ name }) => (only.length === 0 || matches(name, only)) && !matches(name, skip))
  return chosen.length > 0 ? chosen : invalid('the filters leave nothing to run; skip less')
}
