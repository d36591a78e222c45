// Module hooks that let Node import the project's TypeScript.
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { transformSync } from 'esbuild'

const tsconfigRaw = readFileSync(new URL('../../tsconfig.json', import.meta.url), 'utf8')
const isTypeScript = (url = '') => /^file:[^?]*\.ts(\?|$)/.test(url)

/** TypeScript imports a `.ts` file by the name of the `.js` file that it would be compiled to. */
export function resolve(specifier, context, next) {
  if (specifier.startsWith('.') && isTypeScript(context.parentURL)) {
    const source = new URL(specifier.replace(/\.js$/, '.ts'), context.parentURL)
    if (isTypeScript(source.href) && existsSync(source)) return { url: source.href, shortCircuit: true }
  }
  return next(specifier, context)
}

export function load(url, context, next) {
  if (!isTypeScript(url)) return next(url, context)
  const sourcefile = fileURLToPath(url)
  const options = { loader: 'ts', target: 'esnext', sourcemap: 'inline', sourcefile, tsconfigRaw }
  return { format: 'module', source: transformSync(readFileSync(sourcefile, 'utf8'), options).code, shortCircuit: true }
}
