import type { InputErrorCode } from './error-codes.js'

export interface ErrorFields {
  /** Names the file, the place and the remedy. */
  message: string
  details?: Record<string, unknown>
  cause?: unknown
}

/** The request or its files are at fault, so trying again cannot help. */
export class InputError extends Error {
  override readonly name = 'InputError'
  readonly code: InputErrorCode
  readonly details: Record<string, unknown>

  constructor(code: InputErrorCode, { message, details = {}, cause }: ErrorFields) {
    super(message, { cause })
    this.code = code
    this.details = details
  }
}

/** Something the reader of a result should know. `code` is stable and in upper snake case. */
export interface Warning {
  code: string
  message: string
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

export type Warn = (warning: Warning) => void
