/** Why a proof proves nothing. */
export interface ProofError {
  readonly kind: 'InvalidInput' | 'TooLarge' | 'Unsupported'
  readonly message: string
}

export class Refused extends Error {
  constructor(readonly error: ProofError) {
    super(error.message)
  }
}

export function refuse(message: string, kind: ProofError['kind'] = 'InvalidInput'): never {
  throw new Refused({ kind, message })
}

/** A value as a message shows it. */
export const shown = (value: unknown): string =>
  typeof value === 'string'
    ? JSON.stringify(value.slice(0, 40))
    : Object(value) === value
      ? 'an array or an object'
      : String(value)
