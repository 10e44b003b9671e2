import { TranscriptMask } from '../../../analysis/modifications/mask.js'
import type { TranscriptSet } from '../../../analysis/modifications/samples.js'
import { InputError, type Warn } from '../../../core/errors.js'
import { type Range, type ReferenceList, toIntervals } from '../../../core/references.js'
import { type Catalogue, type Transcript, transcriptSequence } from '../../../core/transcripts.js'
import { primerSites } from '../../../counting/calls/trimming.js'
import type { FileOpener, JobFile, Workspace } from '../../../engine/task.js'
import { listFasta } from '../../../formats/fasta.js'
import { loadTranscripts } from '../../../formats/modifications/catalogue.js'
import { loadSites } from '../../../formats/modifications/sites.js'
import type { InputOptions } from '../../../options/modifications/inputs.js'
import { withFasta } from '../fasta.js'

/** Up to this many bytes, the small inputs are read at submission, so that a fault is answered at once. */
const MOST_CHECKED_BYTES = 8e6

/** All that decides which transcripts a job has. */
export interface TranscriptChoice extends Pick<InputOptions, 'chromosomes' | 'transcripts' | 'regions'> {
  reference: JobFile
  annotation: JobFile | null
}

export const ignoreWarning: Warn = () => {}

export async function openCatalogue(
  context: FileOpener,
  choice: TranscriptChoice,
  references: ReferenceList,
  warn: Warn,
): Promise<Catalogue> {
  const regions = new TranscriptMask({ regions: choice.regions, mask: [] }, references)
  const reference = await context.open(choice.reference)
  const annotation = choice.annotation && (await context.open(choice.annotation))
  const { warnings, ...catalogue } = await loadTranscripts({ ...choice, reference, annotation }, references)
  for (const warning of warnings) warn(warning)
  if (choice.regions.length === 0) return catalogue
  const transcripts = catalogue.transcripts.filter((transcript) => regions.isInRegions(transcript))
  if (transcripts.length === 0) {
    throw new InputError('RANGE_INVALID', {
      message:
        'No exon of the chosen transcripts lies in "regions". Give 1-based ranges of the FASTA\'s records.',
      details: { field: 'regions' },
    })
  }
  return { ...catalogue, transcripts, byName: new Map(transcripts.map((one) => [one.name, one])) }
}

/** Calls `use` with the job's transcripts, while the FASTA is open. */
export function withTranscripts<Result>(
  context: Workspace,
  choice: TranscriptChoice & { mask: Range[] },
  warn: Warn,
  use: (transcripts: TranscriptSet) => Promise<Result>,
): Promise<Result> {
  return withFasta(context, choice.reference, async (fasta) => {
    const catalogue = await openCatalogue(context, choice, fasta, warn)
    const mask = new TranscriptMask(choice, fasta)
    const sequences = new Map<Transcript, string>()
    const sequenceOf = (transcript: Transcript): string => {
      const reference = catalogue.referenceNumbers.get(transcript.chromosome)!
      if (!sequences.has(transcript))
        sequences.set(transcript, transcriptSequence(transcript, fasta, reference))
      return sequences.get(transcript)!
    }
    return use({ catalogue, sequenceOf, maskOf: (transcript) => mask.of(transcript) })
  })
}

export function areSmall(files: readonly (JobFile | null)[]): boolean {
  return files.reduce((bytes, file) => bytes + (file?.size ?? 0), 0) <= MOST_CHECKED_BYTES
}

/** For a plan's `check`: the ranges fit the FASTA and the sites fit the transcripts, if the files are small. */
export async function checkTranscriptsAndSites(
  context: FileOpener,
  job: TranscriptChoice & InputOptions,
  siteFiles: (JobFile | null)[],
): Promise<void> {
  if (!areSmall([job.reference, job.annotation, ...siteFiles])) return
  const references = await listFasta(await context.open(job.reference))
  const catalogue = await openCatalogue(context, job, references, ignoreWarning)
  toIntervals(job.mask, references, 'mask')
  primerSites(job.counting?.primers ?? [], references)
  for (const file of siteFiles) if (file) await loadSites(await context.open(file), catalogue, ignoreWarning)
}
