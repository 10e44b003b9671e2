import { FIELD, FLAG, flagOf, recordSize } from '../../formats/bam/record.js'
import { UmiReader } from './umi-reader.js'

const SAMPLED_RECORDS = 20_000
/** A file whose first names have no UMI costs no more than this. */
const MOST_WITHOUT_UMI = 50
/** Names that end in fewer different words end in a sample's index. */
const FEWEST_UMIS = 30
const NOT_SAMPLED = FLAG.unmapped | FLAG.secondary | FLAG.supplementary

/** Of the first aligned records whose names end in a UMI, how many repeat the place and the UMI of another. */
export type UmiRepeats = [records: number, repeats: number]

/** Looks at the start of a file that is counted without regard to UMIs, for signs that it has them. */
export class UmiSample {
  private readonly reader = new UmiReader('name')
  private readonly umis = new Set<string>()
  private readonly copies = new Set<string>()
  private records = 0
  private withoutUmi = 0

  /** The records must have been checked. */
  add(bytes: Uint8Array): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    for (let at = 0; at < bytes.length && !this.isFull(); at += recordSize(view, at)) {
      const flag = flagOf(view, at)
      if (flag & NOT_SAMPLED) continue
      if (this.reader.read(view, at) === 'missing') {
        this.withoutUmi++
        continue
      }
      const umi = this.reader.words.join()
      const place = [FIELD.reference, FIELD.position, FIELD.matePosition].map((field) =>
        view.getInt32(at + field, true),
      )
      this.records++
      this.umis.add(umi)
      this.copies.add(`${place.join()} ${flag & ~FLAG.duplicate} ${umi}`)
    }
  }

  repeats(): UmiRepeats {
    return this.umis.size < FEWEST_UMIS ? [0, 0] : [this.records, this.records - this.copies.size]
  }

  private isFull(): boolean {
    return this.records === SAMPLED_RECORDS || this.withoutUmi === MOST_WITHOUT_UMI
  }
}
