import {
  type Omission,
  OMISSION_REASONS,
  probnorm,
  type ProbnormFit,
  type ProbnormResult,
  type StopCounts,
} from '../../analysis/probnorm/probnorm.js'
import { InputError } from '../../core/errors.js'
import { uniqueNamer } from '../../core/files.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { writeText } from '../../formats/output.js'
import { TableWriter, writeTable } from '../../formats/table/writer.js'
import { sum } from '../../stats/moments.js'
import type { StepContext } from '../../engine/definition.js'
import type { ProbnormJobOptions } from '../../options/probnorm/resolve.js'

const COLUMNS = [
  'transcript_id',
  'position',
  'stops_treated',
  'stops_control',
  'stops_norm_control',
  'reactivity',
  'fold_change',
  'p_value',
  'passed_quality_filter',
]
const FIT_COLUMNS = [
  'transcript_id',
  'length',
  'omitted',
  'usable_entries',
  'factor',
  'sigma',
  'scale',
  'cap',
]

const MOST_IN_SUMMARY = 1000
const MOST_DRAWN = 10
const MOST_CONSTRAINT_FILES = 10_000
/** What folding programs read as "no data". */
const NO_CONSTRAINT = -999

export const SAVED_TRANSCRIPTS = 'transcripts'

export interface DrawnTranscript {
  name: string
  stops: number
  counts: StopCounts
  result: ProbnormResult
}

export interface TranscriptSummary extends Partial<ProbnormFit> {
  name: string
  length: number
  omitted: Omission['omitted'] | null
}

export interface ProbnormSummary {
  mode: 'bam' | 'counts'
  transcriptsRead: number
  transcriptsOmitted: number
  transcriptsNormalized: number
  /** The first 1,000. `transcripts.csv` has all. */
  transcripts: TranscriptSummary[]
}

/** Fits transcripts as they come and writes their rows, so that only one is in memory, and a few for the report. */
export class ProbnormOutput {
  private readonly transcripts: TranscriptSummary[] = []
  private readonly fileName = uniqueNamer()
  private deepest: DrawnTranscript[] = []
  private table?: TableWriter
  private normalized = 0
  /** Entry i is position i + 1, or position i once shifted; the entry that falls off the start has no row. */
  private readonly firstEntry: number

  constructor(
    private readonly context: StepContext,
    private readonly options: ProbnormJobOptions,
    private readonly mode: ProbnormSummary['mode'],
  ) {
    this.firstEntry = options.shift ? 1 : 0
  }

  omit(name: string, length: number, reason: Omission['omitted']): void {
    this.transcripts.push({ name, length, omitted: reason })
  }

  add(name: string, counts: StopCounts): void {
    const { length } = counts.treated
    const result = probnorm(counts, { ...this.options, discountEqualCounts: this.mode === 'counts' })
    if ('omitted' in result) return this.omit(name, length, result.omitted)
    const { usableEntries, factor, sigma, scale, cap } = result
    this.transcripts.push({ name, length, omitted: null, usableEntries, factor, sigma, scale, cap })
    this.normalized++
    this.writeRows(name, counts, result)
    if (this.options.constraints) this.writeConstraints(name, result)
    if (!this.options.figures) return
    this.deepest.push({ name, stops: sum(counts.treated), counts, result })
    this.deepest = this.deepest.sort((a, b) => b.stops - a.stops).slice(0, MOST_DRAWN)
  }

  close(): void {
    this.table?.close()
  }

  async summarise(): Promise<Record<string, unknown>> {
    const { context, transcripts, normalized } = this
    writeTable(context.artifactPath('transcripts.csv'), FIT_COLUMNS, (table) => {
      for (const { name, length, omitted, usableEntries, factor, sigma, scale, cap } of transcripts) {
        table
          .text(name)
          .number(length)
          .text(omitted ?? '')
        for (const value of [usableEntries, factor, sigma, scale, cap]) table.number(value ?? NaN, Infinity)
        table.endRow()
      }
    })
    this.warnOfOmissions()
    if (this.options.figures) await context.save(SAVED_TRANSCRIPTS, this.deepest)
    return {
      mode: this.mode,
      transcriptsRead: transcripts.length,
      transcriptsOmitted: transcripts.length - normalized,
      transcriptsNormalized: normalized,
      transcripts: transcripts.slice(0, MOST_IN_SUMMARY),
    } satisfies ProbnormSummary
  }

  private warnOfOmissions(): void {
    if (this.normalized === 0) {
      const message =
        'No transcript could be normalised, so there is no probnorm.tsv. transcripts.csv gives each reason.'
      this.context.warn({ code: 'ALL_TRANSCRIPTS_OMITTED', message })
    }
    for (const [reason, explanation] of Object.entries(OMISSION_REASONS)) {
      const names = this.transcripts
        .filter(({ omitted }) => omitted === reason)
        .map(({ name }) => quote(name))
      if (names.length === 0) continue
      const message = `Omitted ${listSome(names)}: ${names.length > 1 ? 'for each, ' : ''}${explanation}.`
      this.context.warn({ code: 'TRANSCRIPTS_OMITTED', message })
    }
  }

  private writeRows(name: string, { treated, control }: StopCounts, result: ProbnormResult): void {
    const table = (this.table ??= new TableWriter(this.context.artifactPath('probnorm.tsv'), COLUMNS))
    const { factor, reactivity, foldChange, pValue, usable } = result
    for (let i = this.firstEntry; i < usable.length; i++) {
      if (pValue[i]! > this.options.maxPValue) continue
      table.text(name).number(i + 1 - this.firstEntry)
      table
        .number(treated[i]!, Infinity)
        .number(control[i]!, Infinity)
        .number(control[i]! * factor, Infinity)
      table.number(reactivity[i]!, Infinity).number(foldChange[i]!, Infinity).number(pValue[i]!, Infinity)
      table.text(usable[i] ? 'Y' : 'N').endRow()
    }
  }

  private writeConstraints(name: string, { reactivity, pValue, usable }: ProbnormResult): void {
    if (this.normalized > MOST_CONSTRAINT_FILES) {
      throw new InputError('LIMIT_EXCEEDED', {
        message: `One job writes at most ${formatCount(MOST_CONSTRAINT_FILES)} constraint files. Choose some with "transcripts", or leave out "constraints".`,
        details: { limit: MOST_CONSTRAINT_FILES },
      })
    }
    writeText(this.context.artifactPath(`${this.fileName(name)}.txt`), (output) => {
      for (let i = this.firstEntry; i < usable.length; i++) {
        const value = usable[i] && pValue[i]! <= this.options.maxPValue ? reactivity[i]! : NO_CONSTRAINT
        output.text(`${i + 1 - this.firstEntry} ${value}\n`)
      }
    })
  }
}
