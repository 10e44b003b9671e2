// What passes between the API and its sandboxes.
import type { ErrorFields } from '../../src/core/errors.js'
import type { InputErrorCode } from '../../src/core/error-codes.js'
import type { ServiceErrorCode } from '../../src/core/service-errors.js'
import type { Ticket } from '../../src/queue/admission.js'
import type { Damage } from '../../src/store/damage.js'
import type { SentRequest } from './sent-request.js'

export interface Submission {
  type: string
  ticket: Ticket
  sent: SentRequest
}

export type IntakeOrder =
  /** Parse the body of a route that submits no job, and hold it to the schema that the operation has, if any. */
  | { action: 'validate'; bytes: Buffer; operationId: string }
  /** Look for a reason to refuse a submission, within the time limit. */
  | ({ action: 'check' } & Submission)
  /** Store a submission as a job, without its check. */
  | ({ action: 'admit' } & Submission)

export type Refusal = Omit<ErrorFields, 'cause'> &
  ({ isOfInput: true; code: InputErrorCode } | { isOfInput: false; code: ServiceErrorCode })

export interface IntakeReply {
  /** The body for `validate`, and an `Accepted` for `admit`. */
  result?: unknown
  refusal?: Refusal
  /** For the log, which only the API writes. */
  damaged: Damage[]
}
