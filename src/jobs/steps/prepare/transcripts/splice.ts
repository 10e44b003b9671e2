import type { ReferenceList } from '../../../../core/references.js'
import type { Transcript } from '../../../../core/transcripts.js'
import type { JobFile, TaskContext } from '../../../../engine/task.js'
import { loadAnnotation, type Omissions } from '../../../../formats/transcripts/load-annotation.js'
import { withReferenceNames, writeTranscriptFasta } from '../../../../formats/transcripts/transcript-fasta.js'
import { withFasta } from '../../../inputs/fasta.js'

export interface AnnotatedGenome {
  reference: JobFile
  annotation: JobFile
}

/** The annotation's usable transcripts, named as their FASTA names them. */
export interface SplicedTranscripts {
  transcripts: Transcript[]
  /** For each transcript. Empty if it names none. */
  genes: string[]
  fasta: JobFile
  chromosomes: ReferenceList
  omissions: Omissions
}

export function spliceTranscripts(
  { reference, annotation }: AnnotatedGenome,
  context: TaskContext<unknown>,
): Promise<SplicedTranscripts> {
  return withFasta(context, reference, async (genome) => {
    const loaded = await loadAnnotation({ annotation: await context.open(annotation), reference }, genome)
    const transcripts = withReferenceNames(loaded.transcripts)
    const path = context.filePath('transcripts.fa')
    writeTranscriptFasta(path, transcripts, genome)
    return {
      transcripts,
      genes: loaded.transcripts.map(({ name }) => loaded.genes.get(name) ?? ''),
      fasta: {
        ...(await context.keepFile(path, { name: 'transcripts.fa', format: 'fasta' })),
        listsExons: true,
      },
      chromosomes: { names: genome.names, lengths: genome.lengths },
      omissions: loaded.omissions,
    }
  })
}
