import type { Warning } from '../../core/errors.js'
import type { ReadSample } from '../../core/read-sample.js'
import { roughPercent } from '../../core/wording.js'

const FEWEST_SPLICED = 20
/** Aligners splice a few reads of any library, even of a bacterium. */
const LEAST_SPLICED_SHARE = 0.01

export function isSplicedLibrary(spliced: number, reads: number): boolean {
  return spliced >= Math.max(FEWEST_SPLICED, LEAST_SPLICED_SHARE * reads)
}

/** Reads that were rewritten onto transcripts have no introns, so this warns only a job without an annotation. */
export function splicedReadWarnings(samples: readonly ReadSample[]): Warning[] {
  let reads = 0
  let spliced = 0
  for (const { flag, firstIntron } of samples.map(({ records }) => records)) {
    reads += flag.length
    for (let i = 0; i < flag.length; i++) if (firstIntron[i + 1]! > firstIntron[i]!) spliced++
  }
  if (!isSplicedLibrary(spliced, reads)) return []
  const message =
    `${roughPercent(spliced / reads)} of the sampled reads are spliced, so the results run along the genome, introns and all. ` +
    'Give "annotation" (GTF, GFF3 or BED) for results per transcript.'
  return [{ code: 'SPLICED_READS', message }]
}
