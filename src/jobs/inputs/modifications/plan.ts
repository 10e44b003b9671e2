// Plans what `detect` and `train` both start from: a scan of each alignment file, or tables of counts.
import { type ReplicateCondition, CONDITIONS } from '../../../core/transcripts.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import type { Planning } from '../../../engine/definition.js'
import type { JobFile, TaskRef } from '../../../engine/task.js'
import type { InputOptions, InputRequest } from '../../../options/modifications/inputs.js'
import { defineScan, scanMemory, type Scanned } from '../../steps/scan.js'
import { type SampleFile, sampleFiles } from '../samples.js'
import type { TranscriptArgs } from './count.js'

export const countTranscriptsTask = defineScan<TranscriptArgs, TranscriptCounts>({
  name: 'count-transcripts',
  version: 3,
  measuresEnds: true,
  memory: scanMemory,
  setUpBytes: ({ annotation }) => annotation?.size ?? 0,
  load: async () => (await import('./count.js')).transcriptCounter,
})

export interface PlannedReplicate {
  sample: string
  condition: ReplicateCondition
  replicate: string
  file: JobFile
  count: TaskRef<Scanned<TranscriptCounts>>
}

/** One of `replicates` and `tables` is empty. */
export interface PlannedInputs {
  reference: JobFile
  annotation: JobFile | null
  replicates: PlannedReplicate[]
  tables: JobFile[]
}

export type CountInputs = PlannedInputs & InputOptions

export function planInputs(request: InputRequest, { files, graph }: Planning): PlannedInputs {
  const { chromosomes, transcripts, regions } = request
  const reference = files.get(request.reference)
  const annotation = request.annotation === undefined ? null : files.get(request.annotation)
  const shared = {
    reference,
    annotation,
    chromosomes,
    transcripts,
    regions,
    filters: { ...request.counting, regions: [] },
  }
  const isNarrowed = chromosomes !== null || transcripts !== null || regions.length > 0

  // An untreated file that several samples share is read once.
  const counts = new Map<string, PlannedReplicate['count']>()
  const countOf = ({ file, index }: SampleFile, condition: ReplicateCondition): PlannedReplicate['count'] => {
    const key = `${condition} ${file.$file}`
    if (!counts.has(key)) {
      const args = {
        ...shared,
        alignments: file,
        ...(index && isNarrowed && file.format === 'bam' && { index }),
      }
      counts.set(key, graph.add(countTranscriptsTask, args, { sample: { condition, file } }))
    }
    return counts.get(key)!
  }

  const replicates: PlannedReplicate[] = []
  for (const { name: sample, treated, untreated } of request.samples ?? []) {
    for (const condition of CONDITIONS) {
      sampleFiles(condition === 'treated' ? treated : untreated, files).forEach((given, i) => {
        replicates.push({
          sample,
          condition,
          replicate: `${i + 1}`,
          file: given.file,
          count: countOf(given, condition),
        })
      })
    }
  }
  return {
    reference,
    annotation,
    replicates,
    tables: [request.counts ?? []].flat().map((id) => files.get(id)),
  }
}
