import { TranscriptNormalizer } from '../../analysis/probnorm/normalizer.js'
import { isUsable } from '../../analysis/probnorm/probnorm.js'
import {
  addReadStarts,
  noStarts,
  type SampleStarts,
  toStopCounts,
} from '../../analysis/probnorm/read-starts.js'
import { EntrySelection } from '../../analysis/probnorm/selection.js'
import {
  type FileTranscripts,
  requireSameTranscripts,
  unknownTranscripts,
} from '../../analysis/probnorm/transcript-names.js'
import type { InputFile } from '../../core/files.js'
import { toIntervals } from '../../core/references.js'
import type { ReadStarts } from '../../counting/tallies/read-starts.js'
import type { CountTask, StepContext } from '../../engine/definition.js'
import { listAlignedReferences } from '../../formats/alignments.js'
import { StopCountWriter } from '../../formats/probnorm/write.js'
import type { ProbnormJobOptions } from '../../options/probnorm/resolve.js'
import { finishResults, TranscriptArtifacts } from './output.js'

/** The files must list the same transcripts, and the options must name some of those. */
export async function checkHeaders(files: readonly InputFile[], options: ProbnormJobOptions): Promise<void> {
  const { hasTranscript } = new EntrySelection(options)
  const headerOf = async (file: InputFile): Promise<FileTranscripts> => ({
    file: file.name,
    references: await listAlignedReferences(file),
  })
  const first = await headerOf(files[0]!)
  for (const file of files.slice(1)) requireSameTranscripts(first, await headerOf(file), hasTranscript)
  unknownTranscripts(options.transcripts, first)
  toIntervals(options.regions, first.references, 'regions')
  toIntervals(options.mask, first.references, 'mask')
}

export async function normalizeAlignments(
  context: StepContext,
  tasks: Record<'treated' | 'untreated', CountTask<ReadStarts>[]>,
  options: ProbnormJobOptions,
): Promise<Record<string, unknown>> {
  const selection = new EntrySelection(options)
  let first: FileTranscripts | undefined
  const samples: Record<keyof typeof tasks, SampleStarts> = { treated: new Map(), untreated: new Map() }
  for (const condition of ['treated', 'untreated'] as const) {
    for (const task of tasks[condition]) {
      const { data } = await context.counts(task)
      const header = { file: task.alignments.name, references: data.references }
      requireSameTranscripts((first ??= header), header, selection.hasTranscript)
      addReadStarts(samples[condition], data)
    }
  }
  for (const warning of unknownTranscripts(options.transcripts, first!)) context.warn(warning)
  const { names, lengths } = first!.references
  const normalizer = new TranscriptNormalizer(selection, { ...options, discountEqualCounts: false })
  const artifacts = new TranscriptArtifacts(context, options.constraints)
  const exported =
    options.exportCounts === 'none' ? undefined : new StopCountWriter(context.artifactPath('counts.tsv'))
  try {
    for (const [reference, name] of names.entries()) {
      if (!selection.hasTranscript(name)) continue
      context.onProgress({ fraction: reference / names.length })
      const length = lengths[reference]!
      if (!samples.treated.has(name) && !samples.untreated.has(name)) {
        normalizer.omit(name, length, 'tooFewUsable')
        continue
      }
      const treated = samples.treated.get(name) ?? noStarts(length)
      const control = samples.untreated.get(name) ?? noStarts(length)
      const counts = toStopCounts(treated, control)
      exported?.write(name, { treated, control }, (entry) =>
        options.exportCounts === 'all'
          ? selection.isInRegions(name, entry)
          : selection.isFitted(name, entry) && isUsable(counts, entry, options.minCoverage),
      )
      const transcript = normalizer.normalize(name, counts)
      if (transcript) artifacts.write(transcript)
    }
  } finally {
    exported?.close()
    artifacts.close()
  }
  return finishResults(context, normalizer, 'bam')
}
