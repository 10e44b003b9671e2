import { duetOfStrand } from '../../analysis/ensembles/duet/duet.js'
import { listedPositions, unlistedShare } from '../../analysis/ensembles/duet/listed.js'
import { DUET_CAUTION } from '../../analysis/ensembles/duet/options.js'
import { profilesOfPileups } from '../../analysis/ensembles/duet/profiles.js'
import { DuetTotals } from '../../analysis/ensembles/duet/totals.js'
import { checkWindowCount } from '../../analysis/ensembles/duet/windows.js'
import { pooledWords } from '../../analysis/ensembles/pooled-reads.js'
import type { Counts, PileupCounts } from '../../core/counts.js'
import type { ListedPositions } from '../../core/duet.js'
import { InputError } from '../../core/errors.js'
import type { Profile } from '../../core/profile.js'
import { type Sequences, toIntervals } from '../../core/references.js'
import { intervalLists } from '../../counting/scan/regions.js'
import type { CountTask, StepContext } from '../../engine/definition.js'
import { DuetTables } from '../../formats/ensembles/duet-tables.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { readProfiles } from '../inputs/profiles.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import type { DuetJob, OwnProfile } from './duet-plan.js'
import { loadCounts } from './samples.js'

const READS_WITHOUT_REACTIVITY = {
  code: 'READS_WITHOUT_REACTIVITY',
  message:
    'A quarter or more of the signal lies on references or strands that have no reactivity, and was not clustered. ' +
    'If the library is not stranded, set counting.library to unstranded.',
}

/** Both signals' profiles from the job's own pileups. They are written too, since the tables depend on them. */
async function computeProfiles(context: StepContext, job: DuetJob, settings: OwnProfile): Promise<Profile[]> {
  const pileupsOf = async (tasks: CountTask<Counts>[]): Promise<PileupCounts[]> =>
    (await loadCounts(context, tasks)).map((counts) => counts.pileup!)
  const pileups = { treated: await pileupsOf(job.treated), untreated: await pileupsOf(settings.untreated) }
  const profiles = await profilesOfPileups(pileups, settings, (warning) => context.warn(warning))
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
  checkWindowCount(rows, job.duet)
  return rows
}

async function cluster(context: StepContext, job: DuetJob, sequences: Sequences): Promise<DuetTotals> {
  const rows = await rowsToCluster(context, job, sequences)
  const signals = (await loadCounts(context, job.treated)).map((counts) => counts.signals)
  if (unlistedShare(signals.flat(), rows) >= 1 / 4) context.warn(READS_WITHOUT_REACTIVITY)
  const wordsOf = pooledWords(signals)
  const totals = new DuetTotals()
  const tables = new DuetTables((name) => context.artifactPath(name))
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
  await context.save('results', { options: job.duet, duet: totals.summary(), strands: totals.drawn })
  return { duet: totals.summary() }
}
