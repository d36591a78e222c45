import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const SOURCE = fileURLToPath(new URL('.', import.meta.url))

/** Writes the page's static files, which name each other by relative address only, and gives their folder. */
export async function buildPage(folder = join(SOURCE, 'dist')) {
  await build({
    absWorkingDir: SOURCE,
    entryPoints: { index: 'index.html', main: 'main.js', worker: 'solving/worker.js', style: 'styles/index.css' },
    loader: { '.html': 'copy' },
    outdir: folder,
    bundle: true,
    minify: true,
    target: 'es2022',
  })
  return folder
}
