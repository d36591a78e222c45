// Compiles the AssemblyScript kernels and embeds them in a module, so that nothing is fetched or read at run time.
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import asc from 'assemblyscript/asc'

const folder = fileURLToPath(new URL('../src/executors/wasm/', import.meta.url))
const flags = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory', '--noExportMemory']

// A decorator on a function is not TypeScript, so the sources spell it as a comment, which the linter can parse.
function readFile(name) {
  return name.endsWith('.ts') ? readFileSync(folder + name, 'utf8').replaceAll('/** @inline */', '@inline') : null
}

async function compile(extraFlags) {
  let binary
  const { error, stderr } = await asc.main(
    ['assembly/index.ts', '--outFile', 'kernels.wasm', '--maximumMemory', '65536', ...flags, ...extraFlags],
    { readFile, writeFile: (_name, contents) => (binary = contents) },
  )
  if (error) throw new Error(stderr.toString(), { cause: error })
  return Buffer.from(binary).toString('base64')
}

writeFileSync(
  `${folder}binary.generated.ts`,
  `// Written by scripts/compile-kernels.js.
export const forPrivateMemory: string = '${await compile([])}'
export const forSharedMemory: string = '${await compile(['--enable', 'threads', '--sharedMemory'])}'
`,
)
