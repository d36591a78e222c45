const forPosix = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)

/** PowerShell ends a string at a curly quote too. */
const forPowerShell = (word: string) => `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`

/** Git Bash and its kind set SHELL. */
const hasPosixShell = () => process.platform !== 'win32' || process.env.SHELL !== undefined

/** How to send one request to the command by hand. */
export const replayLine = (request: string, command: readonly string[], isPosix = hasPosixShell()): string =>
  isPosix
    ? `To replay it:\n  echo ${forPosix(request)} | ${command.map(forPosix).join(' ')}`
    : `To replay it in PowerShell:\n  ${forPowerShell(request)} | & ${command.map(forPowerShell).join(' ')}`
