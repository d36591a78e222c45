import { execFileSync } from 'node:child_process'
import { chmodSync, readdirSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { embedWorker } from './embed-worker.js'
import { makeTypesPortable } from './portable-types.js'
import { unlessCurrent } from './unless-current.js'

/** The build's own scripts, and npm's lists of the packages that are wanted and of those that are installed. */
const TOOLS = [
  ...readdirSync('scripts')
    .filter((name) => name.endsWith('.js'))
    .map((name) => `scripts/${name}`),
  'package.json',
  'package-lock.json',
  'node_modules/.package-lock.json',
]

await unlessCurrent(
  'kernels',
  { reads: [...TOOLS, 'src/executors/wasm/assembly'], writes: ['src/executors/wasm/binary.generated.ts'] },
  () => import('./compile-kernels.js'),
)

await unlessCurrent('dist', { reads: [...TOOLS, 'tsconfig.json', 'src'], writes: ['dist'] }, () => {
  // A file whose source is gone would otherwise stay in the package.
  rmSync('dist', { recursive: true, force: true })
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' })
  embedWorker()
  makeTypesPortable()
})
chmodSync('dist/cli/main.js', 0o755)
