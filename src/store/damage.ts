import type { Logger } from 'pino'
import { failedWith, ServiceError } from '../core/service-errors.js'

const LOG_AGAIN_AFTER_MS = 3_600_000

export interface Damage {
  /** From the root of the data directory. */
  path: string
  /** A clause, such as "it is empty". */
  reason: string
}

export type DamageListener = (damage: Damage) => void

/** Something in the store is not as it was written. */
export class DamageError extends ServiceError {
  /** Whose job or file it belongs to, where its main record is the damaged one and the owner can still be told. */
  owner: string | undefined

  constructor(
    readonly damage: Damage,
    message: string,
  ) {
    super('DATA_DAMAGED', { message, details: { path: damage.path } })
  }
}

/** Tells `report` of a damaged record, and returns the error to throw. */
export function damagedRecord(report: DamageListener, damage: Damage): DamageError {
  report(damage)
  return new DamageError(
    damage,
    `The service's record ${damage.path} is damaged: ${damage.reason}. ` +
      'Ask the operator to restore it from a backup, or delete the job or file and send it again.',
  )
}

/** For walks over many records, which a damaged one must not stop. The storage has already reported it. */
export function skipDamaged(error: unknown): undefined {
  if (error instanceof DamageError) return undefined
  throw error
}

/** Why a file cannot be read, if the error is about that file alone. */
export function readFailure(error: unknown): string | undefined {
  const { code, errno } = error as NodeJS.ErrnoException
  if (code === 'EACCES') return 'the service has no permission to read it'
  // Node has no names for EBADMSG and EUCLEAN, with which ext4 and XFS report a bad checksum of their own.
  const isLost = failedWith(error, 'EIO', 'EISDIR') || errno === -74 || errno === -117
  return isLost ? `the disk cannot read it (${code})` : undefined
}

/** Logs each damaged path once an hour, however often it is read. */
export function damageLogger(log: Pick<Logger, 'error'>): DamageListener {
  const loggedAt = new Map<string, number>()
  return (damage) => {
    if (Date.now() - (loggedAt.get(damage.path) ?? 0) < LOG_AGAIN_AFTER_MS) return
    loggedAt.set(damage.path, Date.now())
    log.error(damage, 'Stored data is damaged')
  }
}
