import type { ReadStarts, TranscriptStarts } from '../../counting/tallies/read-starts.js'
import { indexByName } from '../../core/references.js'
import { TableWriter } from '../../formats/table/writer.js'
import type { CountTask, StepContext } from '../../engine/definition.js'
import { compareHeaders, type Header, selector } from './headers.js'
import type { ProbnormJobOptions } from '../../options/probnorm/resolve.js'
import { ProbnormOutput } from './output.js'

const EXPORT_COLUMNS = [
  'transcript_id',
  'position',
  'stops_control',
  'stops_treated',
  'cov_control',
  'cov_treated',
]

interface Sample {
  headers: Header[]
  /** The sum over the sample's files. Transcripts without a read are absent. */
  transcripts: Map<string, TranscriptStarts>
}

async function loadSample(context: StepContext, tasks: readonly CountTask<ReadStarts>[]): Promise<Sample> {
  const sample: Sample = { headers: [], transcripts: new Map() }
  for (const task of tasks) {
    const { references, transcripts } = (await context.counts(task)).data
    sample.headers.push({ file: task.alignments.name, references })
    for (const [name, reference] of indexByName(references)) {
      const [earlier, added] = [sample.transcripts.get(name), transcripts[reference]]
      if (!added) continue
      const total = (field: keyof TranscriptStarts): Uint32Array =>
        earlier ? earlier[field].map((count, i) => count + added[field][i]!) : added[field]
      sample.transcripts.set(name, { starts: total('starts'), coverage: total('coverage') })
    }
  }
  return sample
}

function exportCounts(
  table: TableWriter,
  name: string,
  [control, treated]: readonly [TranscriptStarts, TranscriptStarts],
  { exportCounts, minCoverage }: ProbnormJobOptions,
): void {
  for (let i = 0; i < control.starts.length; i++) {
    const isUsable =
      Math.min(control.starts[i]!, treated.starts[i]!) > 0 &&
      Math.min(control.coverage[i]!, treated.coverage[i]!) >= minCoverage
    if (exportCounts === 'usable' && !isUsable) continue
    table
      .text(name)
      .number(i + 1)
      .number(control.starts[i]!)
      .number(treated.starts[i]!)
    table.number(control.coverage[i]!).number(treated.coverage[i]!).endRow()
  }
}

export async function normalizeAlignments(
  context: StepContext,
  tasks: Record<'treated' | 'untreated', CountTask<ReadStarts>[]>,
  options: ProbnormJobOptions,
): Promise<Record<string, unknown>> {
  const samples = [
    await loadSample(context, tasks.treated),
    await loadSample(context, tasks.untreated),
  ] as const
  const headers = samples.flatMap((sample) => sample.headers)
  for (const warning of compareHeaders(headers, options.transcripts)) context.warn(warning)
  const { names, lengths } = headers[0]!.references
  const isSelected = selector(options.transcripts)
  const output = new ProbnormOutput(context, options, 'bam')
  const exported =
    options.exportCounts === 'none'
      ? undefined
      : new TableWriter(context.artifactPath('counts.tsv'), EXPORT_COLUMNS)
  try {
    for (const [reference, name] of names.entries()) {
      if (!isSelected(name)) continue
      context.onProgress({ fraction: reference / names.length })
      const length = lengths[reference]!
      const found = samples.map((sample) => sample.transcripts.get(name))
      if (!found.some(Boolean)) {
        output.omit(name, length, 'tooFewUsable')
        continue
      }
      const none = new Uint32Array(length)
      const [treated = { starts: none, coverage: none }, control = { starts: none, coverage: none }] = found
      if (exported) exportCounts(exported, name, [control, treated], options)
      const coverage = treated.coverage.map((count, i) => Math.min(count, control.coverage[i]!))
      output.add(name, { treated: treated.starts, control: control.starts, coverage })
    }
  } finally {
    exported?.close()
    output.close()
  }
  return output.summarise()
}
