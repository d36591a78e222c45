// Writes the batch worker into the built package as text, so that no file has to be found at run time.
import { rmSync, writeFileSync } from 'node:fs'
import { buildSync } from 'esbuild'

export function embedWorker() {
  const [{ text }] = buildSync({
    entryPoints: ['dist/batch/worker.js'],
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'cjs',
    write: false,
  }).outputFiles
  writeFileSync('dist/batch/worker-source.js', `export const WORKER_SOURCE = ${JSON.stringify(text)}\n`)
  for (const extension of ['js', 'd.ts']) rmSync(`dist/batch/worker.${extension}`)
}
