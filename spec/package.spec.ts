// The built package as users meet it: under plain Node, through its exports.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { buildSync } from 'esbuild'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import './support/gpu.js'

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

function runModule(input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    input,
    encoding: 'utf8',
    timeout: 300_000,
  })
  assert.is(status, 0, stderr)
  return stripVTControlCharacters(stdout)
}

test('the main entry imports only fp-ts: no mathjs, no webgpu, no Node built-in', () => {
  const { metafile } = buildSync({
    entryPoints: ['dist/index.js'],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
    metafile: true,
  })
  const imports = Object.values(metafile.inputs).flatMap((input) =>
    input.imports.filter(({ external }) => external).map(({ path }) => path),
  )
  assert.equal([...new Set(imports)].sort(), ['fp-ts/lib/Either.js', 'fp-ts/lib/function.js'])
})

test('it bundles for a browser, and the bundle leaves highs out', () => {
  const { metafile } = buildSync({
    entryPoints: ['dist/index.js'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  })
  assert.equal(
    Object.keys(metafile.inputs).filter((path) => !/^dist|fp-ts/.test(path)),
    [],
  )
})

test('the exports are the documented ones, since each is kept for good', async () => {
  const manual = PAGES.map((page) => readFileSync(page, 'utf8')).join('')
  const entries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports).flatMap(
    (entry) => entry.default ?? [],
  )
  for (const entry of entries) {
    for (const name of Object.keys(await import(`../${entry.replace('dist', 'src')}`)))
      assert.ok(new RegExp(`[\`(]${name}\\b`).test(manual), `${name} of ${entry}`)
  }
})

test('a process that has used threads exits by itself', () => {
  const source = `import { barycenter } from 'debiased-sinkhorn'
    import { fourShapes } from './examples/shapes.js'
    console.log(barycenter(fourShapes(200), { epsilon: 0.002, maxIterations: 10 }).left.last.iterations)`
  assert.is(runModule(source), '10\n')
})

for (const page of PAGES) {
  const text = readFileSync(page, 'utf8')

  test(`the samples of ${page} run and print what they say`, () => {
    assert.match(text, /^# /)
    for (const [, sample] of text.matchAll(/^```js\n(.*?)^```/gms)) {
      const printed = runModule(sample)
      for (const [, promised] of sample.matchAll(/\/\/ → (.*)/g))
        assert.ok(printed.includes(promised), `${promised} is not in ${printed}`)
    }
  })
}

test('every link in the manual leads to a file, and to a heading that it has', () => {
  const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '')
  const anchorOf = (title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-')
  const anchorsOf = (page) => Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title]) => anchorOf(title))
  const links = PAGES.flatMap((page) =>
    Array.from(proseOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g), ([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  )
  assert.ok(links.length > PAGES.length)
  assert.equal(
    links.filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))),
    [],
  )
})

test('the code that the architecture page shows is the code that runs', () => {
  const page = readFileSync('docs/architecture.md', 'utf8')
  const quotes = Array.from(page.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms), ([, file, code]) => ({ file, code }))
  assert.ok(quotes.length > 0)
  for (const { file, code } of quotes) assert.ok(readFileSync(file, 'utf8').includes(code), `${file} has changed`)
})

test.run()
