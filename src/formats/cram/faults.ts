import { InputError, messageOf } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { corrupt } from '../bam/faults.js'
import { LIMITS, pastLimit } from '../limits.js'

export const WRITE_AGAIN = 'Write it again with `samtools view -C`, or send BAM.'

export function largeSlice(file: NamedFile): InputError {
  return pastLimit(file, 'has a slice that is too large', LIMITS.cramSliceBytes, 'bytes', WRITE_AGAIN)
}

/** Whatever decoding throws is the file's fault, unless it comes from the operating system. */
export function asInputError(file: NamedFile, offset: number, error: unknown): unknown {
  if (error instanceof InputError || (error as NodeJS.ErrnoException | undefined)?.syscall) return error
  return corrupt(file, offset, messageOf(error).slice(0, 200), error)
}
