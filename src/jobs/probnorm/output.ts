import type { TranscriptNormalizer } from '../../analysis/probnorm/normalizer.js'
import { InputError } from '../../core/errors.js'
import { uniqueNamer } from '../../core/files.js'
import type { NormalizedTranscript } from '../../core/probnorm.js'
import { formatCount } from '../../core/wording.js'
import type { StepContext } from '../../engine/definition.js'
import { ProbnormWriter, writeConstraints, writeFits } from '../../formats/probnorm/write.js'

const MOST_IN_SUMMARY = 1000
const MOST_CONSTRAINT_FILES = 10_000

/** Writes each transcript as soon as it is normalised, so that only one is in memory. */
export class TranscriptArtifacts {
  private readonly fileName = uniqueNamer()
  private table?: ProbnormWriter
  private constraintFiles = 0

  constructor(
    private readonly context: StepContext,
    private readonly withConstraints: boolean,
  ) {}

  write(transcript: NormalizedTranscript): void {
    this.table ??= new ProbnormWriter(this.context.artifactPath('probnorm.tsv'))
    this.table.write(transcript)
    if (!this.withConstraints) return
    if (++this.constraintFiles > MOST_CONSTRAINT_FILES) {
      throw new InputError('LIMIT_EXCEEDED', {
        message: `One job writes at most ${formatCount(MOST_CONSTRAINT_FILES)} constraint files. Choose some with "transcripts", or leave out "constraints".`,
        details: { limit: MOST_CONSTRAINT_FILES },
      })
    }
    writeConstraints(this.context.artifactPath(`${this.fileName(transcript.name)}.txt`), transcript)
  }

  close(): void {
    this.table?.close()
  }
}

/** Writes the table of fits, and returns what the summary and the report need. */
export async function finishResults(
  context: StepContext,
  normalizer: TranscriptNormalizer,
  mode: 'bam' | 'counts',
): Promise<Record<string, unknown>> {
  const { fits, normalizedCount } = normalizer
  writeFits(context.artifactPath('transcripts.csv'), fits)
  for (const warning of normalizer.omissionWarnings()) context.warn(warning)
  const summary = {
    mode,
    transcriptsRead: fits.length,
    transcriptsOmitted: fits.length - normalizedCount,
    transcriptsNormalized: normalizedCount,
    transcripts: fits.slice(0, MOST_IN_SUMMARY),
  }
  await context.save('results', { ...summary, drawn: normalizer.deepest })
  return summary
}
