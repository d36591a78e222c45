// Windows starts only .exe and .com files by itself. Launchers such as npx, and conda's, are batch files for cmd.exe.
import { statSync } from 'node:fs'
import { win32 } from 'node:path'

const STARTABLE = ['.com', '.exe', '.bat', '.cmd']
const BATCH_FILE = /\.(bat|cmd)$/i

const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false

/** The file that a shell would start for this name. */
function find(name: string, searchPath: string, exists: typeof isFile): string | undefined {
  const folders = /[\\/:]/.test(name) ? [''] : ['', ...searchPath.replaceAll('"', '').split(';')]
  const endings = STARTABLE.includes(win32.extname(name).toLowerCase()) ? [''] : STARTABLE
  return folders.flatMap((folder) => endings.map((ending) => win32.join(folder, name + ending))).find(exists)
}

/** Between double quotes cmd.exe leaves all but these alone, and no escape for them survives the batch file too. */
function quoted(word: string): string {
  if (/["%\r\n]/.test(word))
    throw new Error(`a batch file cannot be given ${JSON.stringify(word)}, for its " or % or line break`)
  // The program behind the launcher would take a last backslash as an escape of the quote.
  return `"${word.replace(/\\+$/, '$&$&')}"`
}

/** The arguments for cmd.exe, to be passed as they are, if the command names a batch file. */
export function batchArguments([name, ...args]: readonly string[], searchPath = '', exists = isFile) {
  const file = find(name, searchPath, exists)
  if (!file || !BATCH_FILE.test(file)) return undefined
  return ['/d', '/v:off', '/s', '/c', `"${[file, ...args].map(quoted).join(' ')}"`]
}
