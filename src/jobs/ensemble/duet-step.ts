import { duetOfStrand } from '../../analysis/ensembles/duet/duet.js'
import { type ListedPositions, listedPositions } from '../../analysis/ensembles/duet/listed.js'
import { DUET_CAUTION } from '../../analysis/ensembles/duet/options.js'
import { countWindows } from '../../analysis/ensembles/duet/windows.js'
import { buildProfile } from '../../analysis/reactivity/build-profile.js'
import {
  addColumns,
  type Observations,
  observePileupMutations,
  observeStops,
  onTracks,
  sampleOf,
} from '../../analysis/reactivity/observations.js'
import type { Rates } from '../../core/detailed-profile.js'
import { InputError } from '../../core/errors.js'
import type { Profile } from '../../core/profile.js'
import { type Sequences, toIntervals } from '../../core/references.js'
import { unionTracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import type { Counts, PileupCounts } from '../../core/counts.js'
import type { ReadSignals } from '../../counting/read-vectors.js'
import { intervalLists } from '../../counting/scan/regions.js'
import type { CountTask, StepContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import { readProfiles } from '../inputs/profiles.js'
import type { DuetJob, OwnProfile } from './duet-plan.js'
import { DuetTotals, SAVED_STRANDS } from './duet-result.js'
import { DuetTables } from './duet-tables.js'
import { loadCounts, pooledWords } from './samples.js'

const MOST_WINDOWS = 2_000_000

/** Both signals' profiles from the job's own pileups. They are written too, since the tables depend on them. */
async function computeProfiles(context: StepContext, job: DuetJob, settings: OwnProfile): Promise<Profile[]> {
  const pileupsOf = async (tasks: CountTask<Counts>[]): Promise<PileupCounts[]> =>
    (await loadCounts(context, tasks)).map((counts) => counts.pileup!)
  const [treated, untreated] = [await pileupsOf(job.treated), await pileupsOf(settings.untreated)]
  const tracks = unionTracks([...treated, ...untreated].map((pileup) => pileup.tracks))
  const samplesOf = (
    observe: (pileup: PileupCounts) => Observations,
  ): { treated: Rates; untreated?: Rates } => {
    const pooled = (pileups: PileupCounts[]): Rates =>
      sampleOf(
        onTracks(
          pileups.map(observe).reduce((total, next) => addColumns(total, next)),
          tracks,
        ),
      )
    return { treated: pooled(treated), ...(untreated.length > 0 && { untreated: pooled(untreated) }) }
  }
  const samples = { mutation: samplesOf(observePileupMutations), stop: samplesOf(observeStops) }
  const background = samples.mutation.untreated?.rate
  const profiles: Profile[] = []
  for (const signal of ['mutation', 'stop'] as const) {
    const data = { tracks, signal, samples: samples[signal], background }
    const { profile } = await buildProfile(data, settings, ({ code, message }) =>
      context.warn({ code, message: `The ${signal} profile: ${message}` }),
    )
    profiles.push(profile)
  }
  await writeProfileArtifacts(context, profiles, { options: job.shownOptions, formats: settings.formats })
  return profiles
}

async function rowsToCluster(
  context: StepContext,
  job: DuetJob,
  sequences: Sequences,
): Promise<ListedPositions[]> {
  const { source } = job
  const profiles =
    'file' in source
      ? await readProfiles(source, { sequences, warn: (warning) => context.warn(warning) })
      : await computeProfiles(context, job, source)
  const wanted = intervalLists(toIntervals(job.regions, sequences, 'regions'))
  const rows = listedPositions(
    profiles,
    (reference, position) => wanted.size === 0 || wanted.get(reference)?.has(position) === true,
  )
  if (rows.length === 0) {
    const remedy =
      'file' in source
        ? 'Send a profile of these references and regions.'
        : 'The reads are too few to compute one: send it as "reactivity".'
    throw new InputError('INSUFFICIENT_DATA', { message: `No position has a reactivity. ${remedy}` })
  }
  const windows = rows.reduce((sum, { positions }) => sum + countWindows(positions, job.duet), 0)
  if (windows <= MOST_WINDOWS) return rows
  throw new InputError('LIMIT_EXCEEDED', {
    message: `There are ${formatCount(windows)} windows, and one job takes ${formatCount(MOST_WINDOWS)}. Give regions, or raise duet.windowStep.`,
    details: { windows, limit: MOST_WINDOWS },
  })
}

function warnOfUnlistedReads(context: StepContext, signals: ReadSignals[], rows: ListedPositions[]): void {
  const listed = new Set(rows.map(({ reference, strand }) => strand + reference))
  const sizeOf = (some: ReadSignals): number => some.reduce((sum, { words }) => sum + words.length, 0)
  const lost = signals.flat().filter(({ reference, strand }) => !listed.has(strand + reference))
  if (sizeOf(lost) < sizeOf(signals.flat()) / 4) return
  context.warn({
    code: 'READS_WITHOUT_REACTIVITY',
    message:
      'A quarter or more of the signal lies on references or strands that have no reactivity, and was not clustered. ' +
      'If the library is not stranded, set counting.library to unstranded.',
  })
}

async function cluster(context: StepContext, job: DuetJob, sequences: Sequences): Promise<DuetTotals> {
  const rows = await rowsToCluster(context, job, sequences)
  const signals = (await loadCounts(context, job.treated)).map((counts) => counts.signals)
  warnOfUnlistedReads(context, signals, rows)
  const wordsOf = pooledWords(signals)
  const totals = new DuetTotals()
  const tables = new DuetTables(context)
  try {
    rows.forEach((listed, at) => {
      context.onProgress({ fraction: at / rows.length })
      const result = duetOfStrand(listed, wordsOf(listed), job.duet, totals.counts.globalEnsembles + 1)
      tables.add(sequences.names[listed.reference]!, result)
      totals.add(sequences.names[listed.reference]!, result)
    })
  } finally {
    tables.close()
  }
  return totals
}

export async function runDuet(context: StepContext, job: DuetJob): Promise<Record<string, unknown>> {
  context.warn({ code: 'DUET_NOT_STRUCTURES', message: DUET_CAUTION })
  if (job.hasUnreadControl) {
    context.warn({
      code: 'UNTREATED_NOT_READ',
      message:
        '"untreated" was not read: Duet needs it only to compute reactivities, and "reactivity" gives them.',
    })
  }
  const totals = await withOptionalFasta(job.reference, context.scratchDir, (fasta) =>
    cluster(context, job, fasta!),
  )
  await context.save(SAVED_STRANDS, totals.drawn)
  return { duet: totals.summary() }
}
