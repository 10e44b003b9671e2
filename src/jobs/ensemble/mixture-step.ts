import { analyzeRegion, uncoveredResult } from '../../analysis/ensembles/mixture/analyze.js'
import { Fragments, type Stretch } from '../../analysis/ensembles/mixture/fragments.js'
import { maskedByEvent } from '../../analysis/ensembles/mixture/limits.js'
import { structureProfiles } from '../../analysis/ensembles/mixture/profiles.js'
import { factorsOfRow } from '../../core/factors.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import { selectPositions } from '../../analysis/reactivity/selection.js'
import type { Warning } from '../../core/errors.js'
import { uniqueNamer } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import type { Tracks } from '../../core/tracks.js'
import { formatCount, quote } from '../../core/wording.js'
import { type Cell, writeTable } from '../../formats/table/writer.js'
import type { StepContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import { KEEP_EVERY_POSITION, PROFILE_PRESETS } from '../../options/reactivity/resolve.js'
import type { MixtureJob } from './mixture-plan.js'
import {
  type DrawnEnsemble,
  type Ensemble,
  ensembleOf,
  type Place,
  placeLabel,
  type RegionCounts,
  SAVED_ENSEMBLES,
} from './mixture-result.js'
import { type Target, targetsOf } from './mixture-targets.js'
import { loadCounts, pooledWords } from './samples.js'

const MOST_IN_SUMMARY = 1000
const MOST_DRAWN = 12
/** Leaves room in a file name for the range and the structure. */
const LONGEST_STEM = 40

const COLUMNS =
  'reference,strand,start,end,status,k,structure,proportion,profile,reads,reads_needed,positions,stopped_by'

/** Fits regions, and writes each one's profiles as it goes. */
class RegionFitter {
  private readonly nameFor = uniqueNamer()

  constructor(
    private readonly context: StepContext,
    private readonly job: MixtureJob,
    private readonly sequences: Sequences,
  ) {}

  async fit(
    target: Target,
    untreated: Fragments | null,
    stretch: Stretch,
    onProgress: (fraction: number) => void,
  ): Promise<DrawnEnsemble> {
    const { counting, mixture, normalization, preset } = this.job.options
    const tracks = this.tracksOf(target, stretch)
    const place = this.placeOf(target, stretch)
    const warn = ({ code, message }: Warning): void =>
      this.context.warn({ code, message: `${quote(placeLabel(place))}: ${message}` })
    const { bases, maskLowercase } = mixture
    const allowed = selectPositions(tracks, { ...KEEP_EVERY_POSITION, bases, maskLowercase }, ({ code }) =>
      warn({
        code,
        message:
          'Positions in lower case were taken for primer sites and left out. Set mixture.maskLowercase to false to keep them.',
      }),
    )
    const masked = maskedByEvent(counting.collapse)
    const result = analyzeRegion(
      { stretch, treated: target.treated, untreated, allowed },
      { ...mixture, masked },
      onProgress,
    )
    const { minDepth } = PROFILE_PRESETS[preset].reactivity
    const structures = structureProfiles(tracks, result, { normalization, bases, minDepth }, warn)
    // A region lies on one strand, and a row on `-` comes after the empty one on `+`.
    const row = target.strand === '-' ? 1 : 0
    const scaling = structures.map(({ factors }) => factorsOfRow(factors, row))
    const ensemble = ensembleOf(place, result, await this.write(place, structures), scaling)
    if (result.status === 'too-shallow') warn({ code: 'ENSEMBLE_TOO_SHALLOW', message: ensemble.message })
    else if (result.stoppedBy !== 'bic' && result.stoppedBy !== 'maxStructures')
      warn({ code: 'ENSEMBLE_UNRESOLVED', message: ensemble.message })
    return { ensemble, sequence: Buffer.from(tracks.letters).toString('latin1'), structures }
  }

  /** The entry of a strand with no stretch to fit. */
  uncovered(target: Target): Ensemble {
    const whole = { start: 0, end: this.sequences.lengths[target.reference]! }
    return ensembleOf(this.placeOf(target, whole), uncoveredResult(target.treated.offsets.length), [])
  }

  private placeOf({ reference, strand }: Target, { start, end }: Stretch): Place {
    return { reference: this.sequences.names[reference]!, strand, start: start + 1, end }
  }

  /** Over the one reference, so that a profile's HDF5 file has one row. */
  private tracksOf({ reference, strand }: Target, { start, end }: Stretch): Tracks {
    const { names, lengths } = this.sequences
    return {
      references: { names: [names[reference]!], lengths: [lengths[reference]!] },
      segments: [{ reference: 0, strand, start, end, offset: 0 }],
      letters: Uint8Array.from(this.sequences.read(reference, start, end)),
    }
  }

  private async write(
    { reference, strand, start, end }: Place,
    profiles: DetailedProfile[],
  ): Promise<string[]> {
    const { formats, mixture, normalization } = this.job.options
    const stem = this.nameFor(
      `${reference.slice(0, LONGEST_STEM)}${strand === '-' ? '.minus' : ''}_${start}-${end}`,
    )
    const description = { reactive: mixture.bases, scoring: 'mixture', norm: normalization.method }
    const names: string[] = []
    for (const [k, profile] of profiles.entries()) {
      const prefix = `${stem}_structure-${k + 1}_`
      await writeProfileArtifacts(this.context, [profile], {
        options: this.job.shownOptions,
        prefix,
        formats,
        description,
      })
      names.push(`${prefix}reactivity.csv`)
    }
    return names
  }
}

function* tableRows(ensembles: readonly Ensemble[]): Generator<Cell[]> {
  for (const one of ensembles) {
    const region = [one.reference, one.strand, one.start, one.end, one.status, one.k]
    const support = [one.reads, one.readsNeeded, one.positions, one.stoppedBy]
    if (one.k === null) yield [...region, null, null, null, ...support]
    for (const [k, share] of one.proportions.entries())
      yield [...region, k + 1, share, one.profiles[k], ...support]
  }
}

/** Most structures first, then most reads. */
function byInterest(a: Ensemble, b: Ensemble): number {
  return (b.k ?? 0) - (a.k ?? 0) || b.reads - a.reads
}

async function fitAll(context: StepContext, job: MixtureJob, sequences: Sequences): Promise<Ensemble[]> {
  const targets = targetsOf(await loadCounts(context, job.treated), job.options.regions, sequences)
  const controlOf = job.untreated.length > 0 && pooledWords(await loadCounts(context, job.untreated))
  const total = targets.reduce((sum, { stretches }) => sum + stretches.length, 0)
  const fitter = new RegionFitter(context, job, sequences)
  const ensembles: Ensemble[] = []
  let drawn: DrawnEnsemble[] = []
  let done = 0
  const onProgress = (fraction: number): void => context.onProgress({ fraction: (done + fraction) / total })
  for (const target of targets) {
    if (target.stretches.length === 0) ensembles.push(fitter.uncovered(target))
    const untreated = controlOf ? new Fragments(controlOf(target), target.strand) : null
    for (const stretch of target.stretches) {
      const fitted = await fitter.fit(target, untreated, stretch, onProgress)
      ensembles.push(fitted.ensemble)
      drawn = [...drawn, fitted].sort((a, b) => byInterest(a.ensemble, b.ensemble)).slice(0, MOST_DRAWN)
      done++
    }
  }
  if (ensembles.length > total) {
    context.warn({
      code: 'ENSEMBLE_TOO_SHALLOW',
      message: `References too shallow to tell how many structures there are, as no stretch of them is covered well: ${formatCount(ensembles.length - total)}. Sequence deeper.`,
    })
  }
  await context.save(SAVED_ENSEMBLES, drawn)
  return ensembles
}

export async function findMixtures(context: StepContext, job: MixtureJob): Promise<Record<string, unknown>> {
  const ensembles = await withOptionalFasta(job.reference, context.scratchDir, (fasta) =>
    fitAll(context, job, fasta!),
  )
  writeTable(context.artifactPath('ensembles.csv'), COLUMNS.split(','), tableRows(ensembles))
  const kept = new Set(ensembles.toSorted(byInterest).slice(0, MOST_IN_SUMMARY))
  const count = (status: Ensemble['status']): number =>
    ensembles.filter((one) => one.status === status).length
  return {
    regions: {
      severalStructures: count('several-structures'),
      oneStructure: count('one-structure'),
      tooShallow: count('too-shallow'),
    } satisfies RegionCounts,
    ensembles: ensembles.filter((one) => kept.has(one)),
  }
}
