import js from '@eslint/js'
import globals from 'globals'
import ts from 'typescript-eslint'

// A folder of src may import only from those before it.
const LAYERS = [
  'measures',
  'algebra',
  'solvers',
  'divergences',
  'theory',
  'geometry',
  'executors',
  'gpu',
  'fields',
  'paper',
  'engine',
  'batch',
  'dispatch',
  'crosscheck',
  'pictures',
  'io',
  'cli',
]
// The judges of the solvers stay apart from them in both directions, and the oracle and the checker share no code at all.
const JUDGES = ['theory', 'oracle']
// Solvers write proofs, and only these folders check them.
const MAY_CHECK_PROOFS = ['crosscheck', 'cli']
const CHECKER = 'proof/(?!format\\.js).*'
// Past `fields`, nothing sees a buffer.
const BUFFERS = 'executors/workspace\\.js|fields/(?!algebra|evaluator|arithmetic|on-executor).*'
// These hold the paper alone. They may name the error types, and reach everything else through `algebra`.
const PAPER = ['solvers', 'divergences']
const MAY_USE_NODE = ['batch', 'io', 'cli']

function restrict(folder, forbidden) {
  const patterns = [
    { regex: `^(\\.\\./)+(${[...forbidden, 'index\\.js'].join('|')})(/|$)`, message: 'See docs/architecture.md.' },
  ]
  if (!MAY_USE_NODE.includes(folder)) patterns.push({ regex: '^node:', message: 'This folder must run in a browser.' })
  if (PAPER.includes(folder)) {
    patterns.push(
      {
        regex: '^(?!\\./|\\.\\./(algebra|solvers)/|\\.\\./measures/errors\\.js|fp-ts/)',
        message: 'See docs/paper.md.',
      },
      { regex: '/measures/errors\\.js', allowTypeImports: true, message: 'Return a Left, and throw nothing.' },
    )
  }
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

export default ts.config(
  { ignores: ['**/dist', 'coverage', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  LAYERS.map((folder, i) =>
    restrict(folder, [
      ...LAYERS.slice(i + 1),
      ...JUDGES.filter((judge) => judge !== folder),
      ...(MAY_CHECK_PROOFS.includes(folder) ? [] : [CHECKER]),
      ...(i > LAYERS.indexOf('fields') ? [BUFFERS] : []),
    ]),
  ),
  restrict('oracle', [...LAYERS, 'proof']),
  restrict('proof', [...LAYERS, 'oracle']),
)
