import { forwardShare, libraryOfSenses } from '../../../../analysis/transcripts/library.js'
import { InputError } from '../../../../core/errors.js'
import { NO_SEQUENCES, type Sequences } from '../../../../core/references.js'
import type { Library } from '../../../../counting/options.js'
import { sampleSenses } from '../../../../counting/transcripts/sample-senses.js'
import type { JobFile, TaskContext, TaskRef } from '../../../../engine/task.js'
import { openWindows } from '../../../../formats/alignments.js'
import { withOptionalFasta } from '../../../inputs/fasta.js'
import type { SplicedTranscripts } from './splice.js'

export interface FoundLibrary {
  /** Null if the reads leave it open. */
  library: Library | null
  forwardShare: number
}

export interface LibraryArgs {
  files: JobFile[]
  spliced: TaskRef<SplicedTranscripts>
  reference: JobFile
}

/** For the preset auto, from a sample of each file. */
export async function findLibrary(
  { files, spliced, reference }: LibraryArgs,
  context: TaskContext<unknown>,
): Promise<FoundLibrary> {
  const { transcripts } = await context.load(spliced)
  const senses = { forward: 0, reverse: 0 }
  const addFile = async (file: JobFile, genome: Sequences = NO_SEQUENCES): Promise<void> => {
    const source = await openWindows(await context.open(file), genome)
    const { forward, reverse } = await sampleSenses(source, transcripts).finally(() => source.close())
    senses.forward += forward
    senses.reverse += reverse
  }
  const needsGenome = files.some(({ format }) => format === 'cram')
  await withOptionalFasta(context, needsGenome ? reference : null, async (genome) => {
    for (const file of files) {
      // The rewriting of the same file reports bad input.
      await addFile(file, genome).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error
      })
    }
  })
  return { library: libraryOfSenses(senses), forwardShare: forwardShare(senses) }
}
