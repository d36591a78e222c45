// Does to a shader's text what WGSL allows a compiler: it merges sums across brackets and `let`s, cancels, and reorders.

type Term = readonly [sign: string, text: string]

export const ORDERS: Record<string, (terms: Term[]) => Term[]> = {
  'additions first': (terms) => terms.toSorted(([x], [y]) => +(x === '-') - +(y === '-')),
  backwards: (terms) => terms.toReversed(),
}

const BELOW_SUMS = /^(, | (?:[<>=!]=|<<?|>>?|&&?|\|\||\^) )/

/** Pieces and the separators between them, outside all brackets. */
function split(text: string, separator: RegExp): string[] {
  const pieces = ['']
  for (let i = 0, depth = 0; i < text.length; i++) {
    const found = depth === 0 && separator.exec(text.slice(i))?.[0]
    if (found) i += found.length - 1
    else depth += +'(['.includes(text[i]) - +')]'.includes(text[i])
    if (found) pieces.push(found, '')
    else pieces[pieces.length - 1] += text[i]
  }
  return pieces
}

/** The text with the contents of each outermost pair of round brackets changed. */
function inBrackets(text: string, change: (inner: string) => string): string {
  const open = text.indexOf('(')
  if (open < 0) return text
  let close = open
  for (let depth = 1; depth > 0;) depth += +(text[++close] === '(') - +(text[close] === ')')
  return `${text.slice(0, open)}(${change(text.slice(open + 1, close))})${inBrackets(text.slice(close + 1), change)}`
}

function termsOf(text: string, lets: Map<string, string>, sign = '+'): Term[] {
  if (split(text, BELOW_SUMS).length > 1) return [[sign, `(${text})`]]
  const pieces = [' + ', ...split(text, /^ [+-] /)]
  if (pieces.length > 2)
    return pieces.flatMap((piece, i) => (i % 2 ? termsOf(piece, lets, pieces[i - 1].trim() === sign ? '+' : '-') : []))
  const inner = inBrackets(text, () => '') === '()' ? text.slice(1, -1) : lets.get(text)
  const terms = inner ? termsOf(inner, lets, sign) : []
  return terms.length > 1 ? terms : [[sign, text]]
}

function regroup(text: string, lets: Map<string, string>, order): string {
  const pieces = split(text, BELOW_SUMS)
  if (pieces.length > 1) return pieces.map((piece, i) => (i % 2 ? piece : regroup(piece, lets, order))).join('')
  const terms = termsOf(text, lets)
  const deeper = (term: string) => inBrackets(term, (inner) => regroup(inner, lets, order))
  if (terms.length === 1) return deeper(text)
  const kept: Term[] = []
  for (const [sign, term] of terms) {
    const opposite = kept.findIndex((other) => other[0] !== sign && other[1] === term)
    if (opposite < 0) kept.push([sign, term])
    else kept.splice(opposite, 1)
  }
  if (kept.length === 0) return `(0 * ${terms[0][1]})`
  const sum = order(kept).map(([sign, term]) => `${sign} ${deeper(term)}`)
  return `(${sum.join(' ').replace(/^\+ /, '')})`
}

/** Only where a function has no `var` does a `let` mean the same further down. */
export const regrouped = (code: string, order): string =>
  code
    .split(/^(?=fn )/m)
    .map((part) => {
      const lets = new Map<string, string>()
      return part.replace(/(let (\w+) =|return) ([^;]+);/g, (_, head, name, text) => {
        const result = regroup(text, lets, order)
        if (name && !part.includes('var ')) lets.set(name, text)
        return `${head} ${result};`
      })
    })
    .join('')
