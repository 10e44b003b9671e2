import { type Condition, CONDITIONS } from '../../core/detailed-profile.js'
import type { ReadFindings } from '../../core/diagnosis.js'
import type { ExperimentSample, ReadSample } from '../../core/read-sample.js'
import {
  defineTask,
  type JobFile,
  type TaskAdder,
  type TaskContext,
  type TaskRef,
} from '../../engine/task.js'
import { isAlignments } from '../inputs/samples.js'
import { sampleTask } from './sample-reads.js'

/** The files of a condition are lanes or replicates of one experiment, so a few tell as much as all. */
const MOST_FILES_SAMPLED = 4

export type FindingsRef = TaskRef<ReadFindings>

export interface DiagnosedFiles {
  reference: JobFile
  samples: readonly { condition: Condition; file: JobFile }[]
}

const diagnoseTask = defineTask({
  name: 'diagnose',
  stage: 'count',
  isBrief: true,
  async load() {
    const { diagnoseReads } = await import('../../analysis/diagnosis/diagnose.js')
    const { splicedReadWarnings } = await import('../../analysis/transcripts/spliced-reads.js')
    return async (samples: Record<Condition, TaskRef<ReadSample>[]>, context: TaskContext) => {
      const experiment: ExperimentSample = { treated: [], untreated: [], denatured: [] }
      for (const condition of CONDITIONS) {
        for (const sample of samples[condition]) experiment[condition].push(await context.load(sample))
      }
      const findings = diagnoseReads(experiment)
      for (const warning of splicedReadWarnings(experiment.treated)) context.warn(warning)
      context.addToSummary({ diagnosis: findings.diagnosis })
      return findings
    }
  },
})

export const DIAGNOSIS_TASKS = [sampleTask, diagnoseTask]

/** Null if no treated file is alignments. It samples the largest files, and one file only once. */
export function addDiagnosis(graph: TaskAdder, { reference, samples }: DiagnosedFiles): FindingsRef | null {
  const filesOf = (condition: Condition): JobFile[] => {
    const files = samples.filter((sample) => sample.condition === condition).map(({ file }) => file)
    const distinct = [...new Map(files.filter(isAlignments).map((file) => [file.$file, file])).values()]
    return distinct.sort((a, b) => b.size - a.size).slice(0, MOST_FILES_SAMPLED)
  }
  if (filesOf('treated').length === 0) return null
  const sampled = (condition: Condition): TaskRef<ReadSample>[] =>
    filesOf(condition).map((alignments) => graph.add(sampleTask, { alignments, reference }))
  return graph.add(diagnoseTask, {
    treated: sampled('treated'),
    untreated: sampled('untreated'),
    denatured: sampled('denatured'),
  })
}
