// Plants each fault in a copy of the project, and runs the claims until one fails.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { mutated } from './mutant.js'
import { MUTANTS } from './mutants.js'

/** Many times an ordinary run. */
const LIMIT_MILLISECONDS = 15 * 60_000

/** Claims to try before all the rest, only to save time. */
const NEAREST: [folder: RegExp, claims: string[][]][] = [
  [
    / second order:/,
    [
      ['second-order/a', 'second-order/f', 'second-order/u', 'bounds/det', 'checker/exact'],
      ['second-order/'],
      ['bounds/no-'],
    ],
  ],
  [/ unbalanced:/, [['unbalanced/co', 'unbalanced/d', 'unbalanced/l', 'unbalanced/s'], ['unbalanced/']]],
  [/ circles:/, [['circles/']]],
  [/ float32 costs:/, [['bounds/float32', 'bounds/near']]],
  [/ (a map|the debiased map|gradients in positions)/, [['transport/map', 'bounds/maps'], ['oracle/map']]],
  [/ the exact plan's moves/, [['rivals/exact-moves']]],
  [/ damp/, [['damping/d', 'damping/ga', 'damping/p', 'damping/w', 'gaussians/cov', 'gaussians/v'], ['damping/']]],
  [
    /^(measures|geometry\/geometry|engine\/divergences\/transport)/,
    [['transport/', 'invariance/grid'], ['checker/val']],
  ],
  [/^engine\/divergences\/matrix/, [['bounds/matrix'], ['oracle/matrix']]],
  [/^theory/, [['gaussians/c', 'gaussians/i', 'gaussians/q', 'gaussians/v']]],
  [/^proof\/(elem|interval|measure)/, [['checker/arith'], ['checker/']]],
  [/^proof\/(cost|kernel)/, [['checker/prod'], ['bounds/det']]],
  [
    /^proof/,
    [
      ['checker/rough', 'bounds/det', 'bounds/near'],
      ['checker/exact', 'checker/val'],
      ['checker/bary', 'bounds/cert'],
    ],
  ],
  [/^crosscheck/, [['bounds/cert'], ['checker/bary']]],
  [/^geometry\/(forb|feas|max-flow)/, [['bounds/det'], ['bounds/forbidden']]],
  [/^engine\/coordinates/, [['coordinates/']]],
  [/^engine\/sharp/, [['rivals/sharp']]],
  [/^engine\/exact/, [['checker/exact', 'bounds/det'], ['rivals/exact']]],
  [/^engine\/free/, [['rivals/free']]],
  [/^fields/, [['fields/']]],
  [
    /^engine\/(barycenter\/(algo|momen|sett)|transport\/s[iy])/,
    [['barycenters/paper', 'transport/s'], ['barycenters/']],
  ],
  [/^engine\/barycenter\/coarse/, [['bounds/coarse']]],
  [
    /^executors.*(line|factors|lattice|blocks|absorbed|plain-first)/,
    [['bounds/shortcut'], ['bounds/long', 'invariance/large']],
  ],
  [/^executors/, [['primal', 'invariance/ex', 'invariance/large'], ['bounds/exec']]],
  [
    /./,
    [
      ['bounds/loose', 'bounds/each', 'bounds/wrong', 'bounds/extra', 'bounds/near', 'bounds/ibp'],
      ['bounds/any'],
      ['bounds/no-', 'bounds/det'],
      ['checker/val'],
      ['barycenters/'],
    ],
  ],
]

const copy = mkdtempSync(join(tmpdir(), 'sinkhorn-mutate-'))
process.on('exit', () => rmSync(copy, { recursive: true, force: true }))
for (const part of ['src', 'properties', 'scripts', 'package.json']) cpSync(part, join(copy, part), { recursive: true })
symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction')

const node = (...argv: string[]) =>
  spawnSync(process.execPath, argv, { cwd: copy, encoding: 'utf8', timeout: LIMIT_MILLISECONDS })

function compileKernels() {
  const { status, stderr } = node('scripts/compile-kernels.js')
  if (status !== 0) throw new Error(stderr)
}

/** The first claim to fail and why, or `undefined` if all hold. A crash catches nothing, and ends the run. */
function firstFailure(...only: string[]) {
  const { status, stdout, stderr, error } = node('--import', 'tsx', 'properties/main.ts', '--bail', ...only)
  const failure = /^FAIL (\S+).*\n {2}(.*)/m.exec(stdout)
  if (status !== 0 && (!failure || /is not (a function|defined)|Cannot read/.test(failure[2])))
    throw new Error(`${error ?? ''}${stdout}${stderr}`)
  return failure ? { claim: failure[1], reason: failure[2] } : undefined
}

const words = process.argv.slice(2)
const chosen = MUTANTS.filter(
  ({ fault, file }) => words.length === 0 || words.some((word) => `${fault} ${file}`.includes(word)),
)
if (chosen.length === 0) throw new Error(`no fault has ${words.join(' or ')} in its name or file`)

compileKernels()
const unprovoked = firstFailure()
if (unprovoked) throw new Error(`${unprovoked.claim} fails with no fault planted: ${unprovoked.reason}`)
console.log('With no fault planted, every claim holds.\n')

let survivors = 0
for (const mutant of chosen) {
  const path = join(copy, 'src', mutant.file)
  const source = readFileSync(path, 'utf8')
  const plant = (text: string) => {
    writeFileSync(path, text)
    if (mutant.file.includes('/assembly/')) compileKernels()
  }
  plant(mutated(source, mutant))
  const [, near] = NEAREST.find(([folder]) => folder.test(`${mutant.file} ${mutant.fault}`))
  const failure = [...near, []].reduce((found, claims) => found ?? firstFailure(...claims), undefined)
  plant(source)
  if (!failure) survivors++
  console.log(
    `${mutant.fault.padEnd(48)} ${failure ? `caught by ${failure.claim}: ${failure.reason.slice(0, 60)}` : 'SURVIVED'}`,
  )
}
console.log(`\n${chosen.length - survivors} caught, ${survivors} survived`)
process.exitCode = survivors > 0 ? 1 : 0
