import { addAlleles, type AlleleCounts } from '../../analysis/diagnosis/variants.js'
import { duetChecks, MOST_UNLISTED_SHARE } from '../../analysis/ensembles/duet/checks.js'
import { duetOfStrand } from '../../analysis/ensembles/duet/duet.js'
import { listedPositions, unlistedShare } from '../../analysis/ensembles/duet/listed.js'
import { DUET_CAUTION, type DuetOptions } from '../../analysis/ensembles/duet/options.js'
import { profilesOfPileups } from '../../analysis/ensembles/duet/profiles.js'
import { DuetTotals } from '../../analysis/ensembles/duet/totals.js'
import { checkWindowCount } from '../../analysis/ensembles/duet/windows.js'
import { pooledWords } from '../../analysis/ensembles/pooled-reads.js'
import { variantRanges, variantsOfSamples } from '../../analysis/ensembles/variants.js'
import type { ProfileSettings } from '../../analysis/reactivity/build-profile.js'
import type { Counts, PileupCounts } from '../../core/counts.js'
import type { Finding, Variant } from '../../core/diagnosis.js'
import type { ListedPositions } from '../../core/duet.js'
import { InputError } from '../../core/errors.js'
import type { Profile } from '../../core/profile.js'
import { indexByName, type Range, type ReferenceList, toIntervals } from '../../core/references.js'
import type { ReadSignals } from '../../counting/read-vectors.js'
import { intervalLists } from '../../counting/scan/regions.js'
import type { JobFile, TaskContext, TaskRef } from '../../engine/task.js'
import { DuetTables } from '../../formats/ensembles/duet-tables.js'
import { listFasta } from '../../formats/fasta.js'
import type { ProfileFormatName } from '../../options/reactivity/profile-files.js'
import type { DuetResults } from '../../reports/ensemble/duet.js'
import { loadProfiles } from '../inputs/profiles.js'
import type { SampleFile } from '../inputs/samples.js'
import { transcriptsFor } from '../outputs/genome-places.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import type { CountRef } from '../steps/count.js'
import type { Scanned } from '../steps/scan.js'
import { type Experiment, judgeExperiment } from './experiment.js'
import type { EnsembleSummary } from './summary.js'
import { wholeCounts } from '../../core/count-parts.js'
import { loadCount } from '../inputs/counted.js'

const UNTREATED_NOT_READ = {
  code: 'UNTREATED_NOT_READ',
  message: '"untreated" was not read: Duet needs it only to compute reactivities, and "profile" gives them.',
}

const READS_WITHOUT_REACTIVITY = {
  code: 'READS_WITHOUT_REACTIVITY',
  message:
    'A quarter or more of the signal lies on references or strands that have no reactivity, and was not clustered. ' +
    'If the library is not stranded, set counting.library to unstranded.',
}

/** Duet takes both signals of any probe, so the reads cannot disagree with it on these. */
const IDLE_CHECKS = ['signal', 'probe']

/** How the profiles are computed and written, when none is given. */
interface ComputedProfile {
  settings: ProfileSettings
  untreated: CountRef[]
  formats: ProfileFormatName[]
  options: Record<string, unknown>
}

interface DuetArgs {
  reference: JobFile
  experiment: Experiment
  regions: Range[]
  mask: Range[]
  duet: DuetOptions
  treated: TaskRef<Scanned<Counts & { signals: ReadSignals }>>[]
  /** About how much memory the treated reads take. */
  readBytes: number
  source: SampleFile | ComputedProfile
  /** A control was sent beside a profile, which leaves it nothing to do. */
  hasUnreadControl: boolean
}

type Pileups = Record<'treated' | 'untreated', PileupCounts[]>

/** There are none beside a given profile, unless variants are to be masked. */
async function pileupsOf(
  { source }: DuetArgs,
  counts: Counts[],
  context: TaskContext<unknown>,
): Promise<Pileups> {
  const untreated: PileupCounts[] = []
  for (const count of 'file' in source ? [] : source.untreated)
    untreated.push(wholeCounts((await loadCount(context, count)).data, 'an ensemble').pileup!)
  return { treated: counts.flatMap(({ pileup }) => pileup ?? []), untreated }
}

function variantsIn({ treated, untreated }: Pileups): Finding<Variant[]> | null {
  const sum = (pileups: PileupCounts[]): AlleleCounts | undefined =>
    pileups.reduce<AlleleCounts | undefined>(addAlleles, undefined)
  return treated.length > 0 ? variantsOfSamples(sum(treated)!, sum(untreated)) : null
}

/** Computed profiles are written too, since the tables depend on them. */
async function profilesOf(
  { source, reference, mask }: DuetArgs,
  pileups: Pileups,
  context: TaskContext<unknown>,
): Promise<Profile[]> {
  if ('file' in source) return loadProfiles(context, { profile: source, reference, signal: null })
  const settings = { ...source.settings, reactivity: { ...source.settings.reactivity, mask } }
  const profiles = await profilesOfPileups(pileups, settings, context.warn)
  const { options, formats } = source
  const transcripts = await transcriptsFor(context, reference, formats)
  await writeProfileArtifacts(context, profiles, { options, formats, transcripts })
  return profiles
}

function rowsToCluster(args: DuetArgs, profiles: Profile[], fasta: ReferenceList): ListedPositions[] {
  const wanted = intervalLists(toIntervals(args.regions, fasta, 'regions'))
  const masked = intervalLists(toIntervals(args.mask, fasta, 'mask'))
  const rows = listedPositions(profiles, (reference, position) => {
    if (masked.get(reference)?.has(position)) return false
    return wanted.size === 0 || wanted.get(reference)?.has(position) === true
  })
  if (rows.length === 0) {
    const remedy =
      'file' in args.source
        ? 'Send a profile of these references and regions.'
        : 'The reads are too few to compute one: send it as "profile".'
    const finding = `No position${masked.size > 0 ? ' outside the mask' : ''} has a reactivity.`
    throw new InputError('INSUFFICIENT_DATA', { message: `${finding} ${remedy}` })
  }
  checkWindowCount(rows, args.duet)
  return rows
}

function listsPosition(
  rows: readonly ListedPositions[],
  fasta: ReferenceList,
): (reference: string, position: number) => boolean {
  const indexOf = indexByName(fasta)
  const listed = new Map(rows.map(({ reference, strand, positions }) => [strand + reference, positions]))
  return (reference, position) =>
    ['+', '-'].some((strand) => listed.get(strand + indexOf.get(reference))?.includes(position))
}

export async function clusterReads(
  args: DuetArgs,
  context: TaskContext<EnsembleSummary>,
): Promise<DuetResults> {
  context.warn({ code: 'DUET_NOT_STRUCTURES', message: DUET_CAUTION })
  if (args.hasUnreadControl) context.warn(UNTREATED_NOT_READ)
  const fasta = await listFasta(await context.open(args.reference))
  const counts = await Promise.all(args.treated.map(async (scan) => (await context.load(scan)).data))
  const { experiment } = args
  const pileups = await pileupsOf(args, counts, context)
  const variants = variantsIn(pileups)
  const masked = {
    ...args,
    mask: [...args.mask, ...variantRanges((experiment.maskVariants && variants?.value) || [])],
  }
  const rows = rowsToCluster(masked, await profilesOf(masked, pileups, context), fasta)
  const signals = counts.map((one) => one.signals)
  const unlisted = unlistedShare(signals.flat(), rows)
  if (unlisted >= MOST_UNLISTED_SHARE) context.warn(READS_WITHOUT_REACTIVITY)
  const ofExperiment = await judgeExperiment(
    experiment,
    { variants, hasValue: listsPosition(rows, fasta) },
    context,
  )
  // A profile that is given has had its lower case masked or not already.
  const idle = 'file' in args.source ? [...IDLE_CHECKS, 'lowerCase'] : IDLE_CHECKS
  context.addChecks([...duetChecks(unlisted), ...ofExperiment.filter(({ name }) => !idle.includes(name))])

  const wordsOf = pooledWords(signals)
  const totals = new DuetTotals()
  const tables = new DuetTables((name) => context.artifactPath(name))
  try {
    for (const [done, listed] of rows.entries()) {
      context.onProgress({ fraction: done / rows.length })
      const result = duetOfStrand(listed, wordsOf(listed), args.duet, totals.counts.globalEnsembles + 1)
      tables.add(fasta.names[listed.reference]!, result)
      totals.add(fasta.names[listed.reference]!, result)
    }
  } finally {
    tables.close()
  }
  const duet = totals.summary()
  context.addToSummary({ duet })
  return { options: args.duet, duet, strands: totals.drawn, choices: experiment.choices }
}
