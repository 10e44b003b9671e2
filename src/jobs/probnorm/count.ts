import { type ReadStarts, ReadStartTally } from '../../counting/tallies/read-starts.js'
import { noUsableReads } from '../../counting/scan/scanner.js'
import type { InputFile } from '../../core/files.js'
import type { ReferenceList } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { openAlignments } from '../../formats/alignments.js'
import { pastLimit } from '../../formats/limits.js'
import { forEachRecord } from '../../formats/record-batch.js'
import { MOST_TRANSCRIPT_LENGTH, MOST_TRANSCRIPT_POSITIONS } from '../../formats/stop-count-table.js'
import type { CountResult, TaskContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { selector } from './headers.js'

function memoryGuard(file: InputFile, { names, lengths }: ReferenceList): (reference: number) => void {
  const remedy = 'Align to transcripts and not to a genome, or choose some with "transcripts".'
  let positions = 0
  return (reference) => {
    if (lengths[reference]! > MOST_TRANSCRIPT_LENGTH) {
      const what = `has reads on ${quote(names[reference]!)}, which is too long`
      throw pastLimit(file, what, MOST_TRANSCRIPT_LENGTH, 'bases', remedy)
    }
    if ((positions += lengths[reference]!) > MOST_TRANSCRIPT_POSITIONS) {
      throw pastLimit(
        file,
        'has reads on too many transcripts',
        MOST_TRANSCRIPT_POSITIONS,
        'bases in all',
        remedy,
      )
    }
  }
}

export function countReadStarts(
  context: TaskContext,
  file: InputFile,
  fasta: InputFile | undefined,
  transcripts: readonly string[] | null,
): Promise<CountResult<ReadStarts>> {
  return withOptionalFasta(fasta, context.scratchDir, async (sequences) => {
    const source = await openAlignments(file, { sequences })
    try {
      const { references } = source
      const isSelected = references.names.map(selector(transcripts))
      const tally = new ReadStartTally(references, isSelected, memoryGuard(file, references))
      for await (const batch of source.batches()) {
        forEachRecord(file, source, batch, tally)
        context.onProgress({ fraction: batch.fraction, reads: tally.seen })
      }
      const { data, reads } = tally.finish()
      if (reads.used === 0) throw noUsableReads(file, reads, { orientation: 'forward', transcripts })
      return { data, reads, warnings: [] }
    } finally {
      await source.close()
    }
  })
}
