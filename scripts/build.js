import { execFileSync } from 'node:child_process'
import { chmodSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import './compile-kernels.js'
import { embedWorker } from './embed-worker.js'
import { makeTypesPortable } from './portable-types.js'

// A file whose source is gone would otherwise stay in the package.
rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' })
embedWorker()
makeTypesPortable()
chmodSync('dist/cli/main.js', 0o755)
