export const UNPAIRED = -1
/** A G of a quadruplex. It is bonded as a paired base is, but has no one partner. */
export const IN_QUADRUPLEX = -2

/** A secondary structure, pseudoknots included. */
export interface Structure {
  /** The record's title, if it has one. */
  name: string | null
  /** The name of the file it came from. */
  file: string
  /** In upper case, T or U as written. All N if the file gives no sequence. */
  sequence: string
  /** The title of the earlier structure whose sequence this record took, for lack of its own. */
  sequenceFrom?: string | null
  /** For each base, the 0-based index of its partner, `UNPAIRED` or `IN_QUADRUPLEX`. */
  partners: Int32Array
  /** Whether the file lists further structures of this record, which were not read. */
  hasAlternatives?: boolean
}
