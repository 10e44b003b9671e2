import type { Readable } from 'node:stream'
import type { TSchema } from '../core/typebox.js'
import type { DamageListener } from './damage.js'

/**
 * All that the service asks of the place where its data lives. A key is a relative path with `/` between its parts.
 * Nothing is ever changed or overwritten: of two writers of one key the first wins, and the other is told so.
 */
export interface Storage {
  /** A new, empty local folder in which to put together what `commit` will store. */
  stage(): Promise<string>
  /** Stores a staged folder whole and durably. False if the key is taken or its parent is gone. */
  commit(staged: string, key: string): Promise<boolean>
  /** Stores JSON durably, with a checksum. False if the key is taken or its parent is gone. */
  writeRecord(key: string, record: object): Promise<boolean>
  /** Reports a damaged record, and throws `DamageError`. `shape` is for records from before checksums. */
  readRecord<Value>(key: string, shape?: TSchema): Promise<Value | undefined>
  /** `range` is 0-based and inclusive. Undefined if there is no such key. */
  read(key: string, range?: { start: number; end: number }): Promise<Readable | undefined>
  /** Puts a read-only copy at a local path, which outlives the key. False if there is no such key. */
  fetch(key: string, path: string): Promise<boolean>
  /** A local path at which the key's content can be read until the task ends. It may have to be fetched first. */
  localCopy(key: string): Promise<string>
  /** Only for resumable uploads, which the tus library writes to a local folder. */
  localPath(key: string): string
  list(key: string): Promise<string[]>
  /** In milliseconds since 1970. Undefined if there is no such key. */
  touchedAt(key: string): Promise<number | undefined>
  /** Changes whenever the key's content is written or restored. Undefined if there is no such key. */
  versionOf(key: string): Promise<string | undefined>
  /** In bytes. Undefined if there is no such key. */
  sizeOf(key: string): Promise<number | undefined>
  touch(key: string): Promise<void>
  /** Removes a key and all under it, at once as readers see it. */
  remove(key: string): Promise<void>
  freeBytes(): Promise<number>
  /** Tells the operator. */
  readonly reportDamage: DamageListener
}
