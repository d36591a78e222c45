// Saying how the files were read, and what was lost on the way.
import type { Contents } from '../../io/array.js'
import { listed } from '../../io/array.js'
import { extremes, sum } from '../../measures/vectors.js'
import type { InputFlags } from '../flags.js'
import { complain, onOneLine, type Terminal } from '../terminal.js'

interface Named extends Pick<Contents, 'values' | 'labels'> {
  readonly name: string
}

export interface Account {
  readonly name: string
  /** A few words each. */
  readonly reading: readonly string[]
  readonly notes: readonly string[]
}

/** More would describe more of the files, but the summary has to fit on one line. */
const MOST_READINGS = 4
/** Totals that differ by more than this factor are reported. */
const WIDELY = 3

/** Files of which the same is to be said, by what that is. */
function grouped(accounts: readonly Account[], wordsOf: (account: Account) => readonly string[]): [string, string[]][] {
  const groups = new Map<string, Set<string>>()
  for (const account of accounts)
    for (const words of wordsOf(account)) groups.set(words, (groups.get(words) ?? new Set<string>()).add(account.name))
  return [...groups].map(([words, names]) => [words, [...names]])
}

/** One line for all the files, and one for each different note. */
export function tell(terminal: Terminal, accounts: readonly Account[], notes: readonly string[] = []): void {
  const readings = grouped(accounts, ({ reading }) => [reading.join(', ')])
  const shown = readings.slice(0, MOST_READINGS).map(([words, names]) => `${listed(names)}: ${words}`)
  const others = readings.slice(MOST_READINGS).flatMap(([, names]) => names).length
  terminal.stderr.write(`read ${onOneLine(shown.join('; '))}${others > 0 ? `; and ${others} more` : ''}\n`)
  for (const [note, names] of grouped(accounts, (account) => account.notes))
    complain(terminal, `${listed(names)}: ${note}`)
  for (const note of notes) complain(terminal, note)
}

/** Scaling to mass 1 throws the totals away. */
export function notesOnTotals(layers: readonly Named[], { rho }: InputFlags): string[] {
  if (rho !== undefined) return []
  const totals = layers.map(({ values }) => sum(values))
  const [least, greatest] = extremes(totals)
  if (!(least > 0 && greatest > WIDELY * least)) return []
  const [small, large] = [least, greatest].map(
    (total) => `${Number(total.toPrecision(3))} in ${layers[totals.indexOf(total)].name}`,
  )
  return [`the totals range from ${small} to ${large}; each is scaled to mass 1, so only their shapes count`]
}

/** Bins are matched by their order, whatever they are called. */
export function notesOnLabels(layers: readonly Named[]): string[] {
  const [first, ...others] = layers.filter(({ labels }) => labels)
  const odd = others.find(({ labels }) => labels?.join('\n') !== first.labels?.join('\n'))
  return odd
    ? [`${first.name} and ${odd.name} name their rows differently; the rows are matched by order, not by name`]
    : []
}
