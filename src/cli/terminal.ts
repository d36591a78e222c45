/** The streams that the command talks through. */
export interface Terminal {
  readonly stdin: AsyncIterable<Uint8Array>
  readonly stdout: { write(text: string, done?: () => void): unknown }
  readonly stderr: { write(text: string): unknown; readonly isTTY?: boolean; readonly columns?: number }
}

export const Exit = { fine: 0, checkFailed: 1, badInput: 2, notConverged: 3 } as const

export type ExitCode = (typeof Exit)[keyof typeof Exit]

export function complain({ stderr }: Terminal, message: string): void {
  stderr.write(`debiased-sinkhorn: ${message}\n`)
}
