import { uncoveredResult } from '../../analysis/ensembles/mixture/analyze.js'
import {
  byInterest,
  countByStatus,
  type DrawnEnsemble,
  type Ensemble,
  ensembleOf,
  findingWarnings,
} from '../../analysis/ensembles/mixture/findings.js'
import { fitRegion, type FittedRegion, regionTracks } from '../../analysis/ensembles/mixture/fit-region.js'
import { Fragments } from '../../analysis/ensembles/mixture/fragments.js'
import { leastCallsFor } from '../../analysis/ensembles/mixture/limits.js'
import { targetsOf } from '../../analysis/ensembles/mixture/targets.js'
import { pooledWords } from '../../analysis/ensembles/pooled-reads.js'
import { placeLabel, type RegionPlace } from '../../core/ensemble.js'
import { uniqueNamer } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import type { StepContext } from '../../engine/definition.js'
import { writeMixtureTable } from '../../formats/ensembles/mixture-table.js'
import type { MixtureResults } from '../../reports/ensemble/mixture.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import type { MixtureJob } from './mixture-plan.js'
import { loadCounts } from './samples.js'

const MOST_IN_SUMMARY = 1000
const MOST_DRAWN = 12
/** Leaves room in a file name for the range and the structure. */
const LONGEST_STEM = 40

function fileStem({ reference, strand, start, end }: RegionPlace): string {
  return `${reference.slice(0, LONGEST_STEM)}${strand === '-' ? '.minus' : ''}_${start}-${end}`
}

/** Writes each structure's profile, and passes the region's warnings on under its name. */
async function writeRegion(
  place: RegionPlace,
  stem: string,
  { result, profiles, scaling, warnings }: FittedRegion,
  job: MixtureJob,
  context: StepContext,
): Promise<Ensemble> {
  const { formats, mixture, normalization } = job.options
  const description = { reactive: mixture.bases, scoring: 'mixture', norm: normalization.method }
  const names: string[] = []
  for (const [k, profile] of profiles.entries()) {
    const prefix = `${stem}_structure-${k + 1}_`
    await writeProfileArtifacts(context, [profile], {
      options: job.shownOptions,
      prefix,
      formats,
      description,
    })
    names.push(`${prefix}reactivity.csv`)
  }
  const ensemble = ensembleOf(place, result, names, scaling)
  for (const { code, message } of [...warnings, ...findingWarnings(ensemble)]) {
    context.warn({ code, message: `${quote(placeLabel(place))}: ${message}` })
  }
  return ensemble
}

async function fitAll(
  context: StepContext,
  job: MixtureJob,
  sequences: Sequences,
): Promise<Pick<MixtureResults, 'ensembles' | 'drawn'>> {
  const vectors = await loadCounts(context, job.treated)
  const targets = targetsOf(vectors, job.options.regions, sequences)
  const treatedOf = pooledWords(vectors)
  const controlOf = job.untreated.length > 0 && pooledWords(await loadCounts(context, job.untreated))
  const total = targets.reduce((sum, { stretches }) => sum + stretches.length, 0)
  const nameFor = uniqueNamer()
  const ensembles: Ensemble[] = []
  let drawn: DrawnEnsemble[] = []
  let done = 0
  const onProgress = (fraction: number): void => context.onProgress({ fraction: (done + fraction) / total })
  for (const target of targets) {
    const { strand } = target
    const reference = sequences.names[target.reference]!
    if (target.stretches.length === 0) {
      const whole = { reference, strand, start: 1, end: sequences.lengths[target.reference]! }
      ensembles.push(ensembleOf(whole, uncoveredResult(target.reads), []))
      continue
    }
    const treated = new Fragments(treatedOf(target), strand)
    const untreated = controlOf ? new Fragments(controlOf(target), strand) : null
    for (const { start, end } of target.stretches) {
      const tracks = regionTracks(sequences, { reference: target.reference, strand, start, end })
      const fitted = fitRegion(tracks, { treated, untreated }, job.settings, onProgress)
      const place = { reference, strand, start: start + 1, end }
      const ensemble = await writeRegion(place, nameFor(fileStem(place)), fitted, job, context)
      ensembles.push(ensemble)
      const sequence = Buffer.from(tracks.letters).toString('latin1')
      drawn.push({ ensemble, sequence, structures: fitted.profiles })
      drawn = drawn.sort((a, b) => byInterest(a.ensemble, b.ensemble)).slice(0, MOST_DRAWN)
      done++
    }
  }
  if (ensembles.length > total) {
    context.warn({
      code: 'ENSEMBLE_TOO_SHALLOW',
      message: `References too shallow to tell how many structures there are, as no stretch of them is covered well: ${formatCount(ensembles.length - total)}. Sequence deeper.`,
    })
  }
  return { ensembles, drawn }
}

export async function findMixtures(context: StepContext, job: MixtureJob): Promise<Record<string, unknown>> {
  const { ensembles, drawn } = await withOptionalFasta(job.reference, context.scratchDir, (fasta) =>
    fitAll(context, job, fasta!),
  )
  writeMixtureTable(context.artifactPath('ensembles.csv'), ensembles)
  const kept = new Set(ensembles.toSorted(byInterest).slice(0, MOST_IN_SUMMARY))
  const fields = { regions: countByStatus(ensembles), ensembles: ensembles.filter((one) => kept.has(one)) }
  const { settings } = job
  await context.save('results', {
    ...fields,
    drawn,
    settings,
    hasControl: job.untreated.length > 0,
    leastCalls: leastCallsFor(settings.minDepth),
  } satisfies MixtureResults)
  return fields
}
