import type { Warning } from '../../core/errors.js'
import {
  type NormalizedTranscript,
  OMISSION_REASONS,
  type OmissionReason,
  type TranscriptFit,
} from '../../core/probnorm.js'
import { listSome, quote } from '../../core/wording.js'
import {
  type FittedEntries,
  type Omission,
  probnorm,
  type ProbnormOptions,
  type StopCounts,
} from './probnorm.js'
import type { EntrySelection } from './selection.js'

/** probNORM omits a transcript of a table that has fewer rows than this. */
export const FEWEST_TABLE_ROWS = 20
const MOST_KEPT = 10

type Columns = FittedEntries & Pick<StopCounts, 'treated' | 'control'>

function fitWhole(counts: StopCounts, options: ProbnormOptions): Columns | Omission {
  const fit = probnorm(counts, options)
  return 'omitted' in fit ? fit : { ...fit, treated: counts.treated, control: counts.control }
}

/** Fits the given entries as if they were the whole transcript. The other entries become NaN. */
function fitPart(counts: StopCounts, entries: Uint32Array, options: ProbnormOptions): Columns | Omission {
  const pick = (column: ArrayLike<number>): Float64Array =>
    Float64Array.from(entries, (entry) => column[entry]!)
  const { treated, control, coverage } = counts
  const fit = fitWhole(
    { treated: pick(treated), control: pick(control), coverage: coverage && pick(coverage) },
    options,
  )
  if ('omitted' in fit) return fit
  const putBack = (part: ArrayLike<number>): Float64Array => {
    const whole = new Float64Array(treated.length).fill(NaN)
    entries.forEach((entry, i) => (whole[entry] = part[i]!))
    return whole
  }
  return {
    ...fit,
    treated: putBack(fit.treated),
    control: putBack(fit.control),
    reactivity: putBack(fit.reactivity),
    foldChange: putBack(fit.foldChange),
    pValue: putBack(fit.pValue),
    usable: Uint8Array.from(putBack(fit.usable), (flag) => Number(flag === 1)),
  }
}

function totalStops({ treated }: NormalizedTranscript): number {
  let total = 0
  for (let i = 0; i < treated.length; i++) total += treated[i]! || 0
  return total
}

/** Fits transcripts as they come. It keeps each one's fit, but the columns only of the few that a report draws. */
export class TranscriptNormalizer {
  readonly fits: TranscriptFit[] = []
  normalizedCount = 0
  private kept: { transcript: NormalizedTranscript; stops: number }[] = []

  constructor(
    private readonly selection: EntrySelection,
    private readonly options: ProbnormOptions & { maxPValue: number; figures: boolean },
  ) {}

  /** With `figures`, the transcripts with the most treated stops, in falling order. */
  get deepest(): NormalizedTranscript[] {
    return this.kept.map(({ transcript }) => transcript)
  }

  omit(name: string, length: number, reason: OmissionReason): void {
    this.fits.push({ name, length, omitted: reason })
  }

  /** Returns nothing if the transcript cannot be fitted. */
  normalize(name: string, counts: StopCounts): NormalizedTranscript | undefined {
    const { length } = counts.treated
    const columns = this.fit(name, counts)
    if ('omitted' in columns) {
      this.omit(name, length, columns.omitted)
      return undefined
    }
    const { usableEntries, factor, sigma, scale, cap, control, pValue } = columns
    this.fits.push({ name, length, omitted: null, usableEntries, factor, sigma, scale, cap })
    this.normalizedCount++
    const scaledControl = new Float64Array(length)
    const reported = new Uint8Array(length)
    for (let i = 0; i < length; i++) {
      scaledControl[i] = control[i]! * factor
      reported[i] = Number(pValue[i]! <= this.options.maxPValue)
    }
    const transcript = { ...columns, name, firstEntry: this.selection.firstEntry, scaledControl, reported }
    if (this.options.figures) this.keepIfDeep(transcript)
    return transcript
  }

  omissionWarnings(): Warning[] {
    const warnings: Warning[] = []
    if (this.normalizedCount === 0) {
      const message =
        'No transcript could be normalised, so there is no probnorm.tsv. transcripts.csv gives each reason.'
      warnings.push({ code: 'ALL_TRANSCRIPTS_OMITTED', message })
    }
    for (const [reason, explanation] of Object.entries(OMISSION_REASONS)) {
      const names = this.fits.filter(({ omitted }) => omitted === reason).map(({ name }) => quote(name))
      if (names.length === 0) continue
      const message = `Omitted ${listSome(names)}: ${names.length > 1 ? 'for each, ' : ''}${explanation}.`
      warnings.push({ code: 'TRANSCRIPTS_OMITTED', message })
    }
    return warnings
  }

  private fit(name: string, counts: StopCounts): Columns | Omission {
    const { selection, options } = this
    if (!selection.isPartial(name)) return fitWhole(counts, options)
    const all = new Uint32Array(counts.treated.length).map((_, entry) => entry)
    const fitted = all.filter((entry) => selection.isFitted(name, entry))
    return fitPart(counts, fitted, options)
  }

  private keepIfDeep(transcript: NormalizedTranscript): void {
    this.kept.push({ transcript, stops: totalStops(transcript) })
    this.kept = this.kept.sort((a, b) => b.stops - a.stops).slice(0, MOST_KEPT)
  }
}
