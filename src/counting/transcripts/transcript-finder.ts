import { ExonIndex } from '../../core/exon-index.js'
import { indexByName, type ReferenceList } from '../../core/references.js'
import type { Transcript } from '../../core/transcripts.js'
import type { GenomeRead } from './genome-read.js'

/** Finds the transcripts with an exon under a fragment. A chromosome is indexed when its first read comes. */
export class TranscriptFinder {
  /** Only the first `size` are in use. They rise. */
  readonly found: number[] = []
  size = 0

  /** Both go by the header's references. */
  private readonly idsOn: number[][]
  private readonly indexes: (ExonIndex | undefined)[]

  constructor(
    private readonly transcripts: readonly Transcript[],
    private readonly header: ReferenceList,
  ) {
    const numbers = indexByName(header)
    this.idsOn = header.names.map(() => [])
    this.indexes = header.names.map(() => undefined)
    transcripts.forEach(({ chromosome }, id) => this.idsOn[numbers.get(chromosome) ?? -1]?.push(id))
  }

  find(read: GenomeRead, mate: GenomeRead | null): void {
    this.size = 0
    this.search(read)
    if (mate) this.search(mate)
  }

  private search({ reference, coreStart, coreEnd }: GenomeRead): void {
    const end = Math.min(coreEnd, this.header.lengths[reference] ?? 0)
    if (coreStart >= end) return
    const index = (this.indexes[reference] ??= this.indexOf(reference))
    index.forEachOverlap(coreStart, end, this.note)
  }

  private indexOf(reference: number): ExonIndex {
    const index = new ExonIndex()
    for (const id of this.idsOn[reference]!) index.add(this.transcripts[id]!, id)
    return index
  }

  /** An index gives its transcripts in order, so a new one nearly always goes last. */
  private readonly note = (id: number): void => {
    const { found } = this
    let place = this.size
    while (place > 0 && found[place - 1]! > id) place--
    if (place > 0 && found[place - 1] === id) return
    for (let i = this.size++; i > place; i--) found[i] = found[i - 1]!
    found[place] = id
  }
}
