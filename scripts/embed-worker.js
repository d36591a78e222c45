// Writes the batch worker into the built package as text, so that no file has to be found at run time.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { buildSync } from 'esbuild'

export function embedWorker() {
  const licence = readFileSync(createRequire(import.meta.url).resolve('fp-ts/LICENSE'), 'utf8')
  const [{ text }] = buildSync({
    entryPoints: ['dist/batch/worker.js'],
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'cjs',
    banner: { js: `/* This holds parts of fp-ts.\n${licence}*/` },
    write: false,
  }).outputFiles
  writeFileSync('dist/batch/worker-source.js', `export const WORKER_SOURCE = ${JSON.stringify(text)}\n`)
  for (const extension of ['js', 'd.ts']) rmSync(`dist/batch/worker.${extension}`)
}
