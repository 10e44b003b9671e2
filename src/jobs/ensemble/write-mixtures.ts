import { uncoveredResult } from '../../analysis/ensembles/mixture/analyze.js'
import {
  byInterest,
  countByStatus,
  type DrawnEnsemble,
  type Ensemble,
  ensembleOf,
  findingWarnings,
} from '../../analysis/ensembles/mixture/findings.js'
import type { FittedRegion, MixtureSettings } from '../../analysis/ensembles/mixture/fit-region.js'
import { leastCallsFor } from '../../analysis/ensembles/mixture/limits.js'
import type { Target } from '../../analysis/ensembles/mixture/targets.js'
import { placeLabel, type RegionPlace } from '../../core/ensemble.js'
import { uniqueNamer } from '../../core/files.js'
import { formatCount, quote } from '../../core/wording.js'
import type { JobFile, TaskContext, TaskOutputs, TaskRef } from '../../engine/task.js'
import { writeMixtureTable } from '../../formats/ensembles/mixture-table.js'
import { listFasta } from '../../formats/fasta.js'
import type { ProfileFormatName } from '../../options/reactivity/profile-files.js'
import type { MixtureResults } from '../../reports/ensemble/mixture.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import type { EnsembleSummary } from './summary.js'

const MOST_IN_SUMMARY = 1000
const MOST_DRAWN = 12
/** Leaves room in a file name for the range and the structure. */
const LONGEST_STEM = 40

export interface MixtureOutput {
  formats: ProfileFormatName[]
  figures: boolean
  /** As the summary lists them. A profile's HDF5 file records them too. */
  options: Record<string, unknown>
}

export interface WriteArgs {
  reference: JobFile
  targets: Target[]
  /** Between them they hold every stretch of the targets, in order. */
  fits: TaskRef<FittedRegion[]>[]
  settings: MixtureSettings
  hasControl: boolean
  output: MixtureOutput
}

function fileStem({ reference, strand, start, end }: RegionPlace): string {
  return `${reference.slice(0, LONGEST_STEM)}${strand === '-' ? '.minus' : ''}_${start}-${end}`
}

/** Writes each structure's profile, and passes the region's warnings on under its name. */
async function writeRegion(
  place: RegionPlace,
  stem: string,
  { result, profiles, scaling, warnings }: FittedRegion,
  { settings, output }: WriteArgs,
  context: TaskOutputs,
): Promise<Ensemble> {
  const { mixture, normalization } = settings
  const { formats, options } = output
  const description = { reactive: mixture.bases, scoring: 'mixture', norm: normalization.method }
  const names: string[] = []
  for (const [k, profile] of profiles.entries()) {
    const prefix = `${stem}_structure-${k + 1}_`
    await writeProfileArtifacts(context, [profile], {
      options,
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

/** Loads one task's fits at a time. */
async function* eachFit(
  fits: WriteArgs['fits'],
  context: TaskContext<unknown>,
): AsyncGenerator<FittedRegion, undefined> {
  for (const [done, fit] of fits.entries()) {
    context.onProgress({ fraction: done / fits.length })
    yield* await context.load(fit)
  }
}

async function writeRegions(
  args: WriteArgs,
  context: TaskContext<unknown>,
): Promise<Pick<MixtureResults, 'ensembles' | 'drawn'>> {
  const { names, lengths } = await listFasta(await context.open(args.reference))
  const fits = eachFit(args.fits, context)
  const nameFor = uniqueNamer()
  const ensembles: Ensemble[] = []
  const drawn: DrawnEnsemble[] = []
  for (const { reference, strand, reads, stretches } of args.targets) {
    const whole = { reference: names[reference]!, strand, start: 1, end: lengths[reference]! }
    if (stretches.length === 0) ensembles.push(ensembleOf(whole, uncoveredResult(reads), []))
    for (const { start, end } of stretches) {
      const fitted = (await fits.next()).value!
      const place = { ...whole, start: start + 1, end }
      const ensemble = await writeRegion(place, nameFor(fileStem(place)), fitted, args, context)
      ensembles.push(ensemble)
      const structures = fitted.profiles.map(({ reactivity, error }) => ({ reactivity, error }))
      drawn.push({ ensemble, sequence: fitted.sequence, structures })
      drawn.sort((a, b) => byInterest(a.ensemble, b.ensemble)).splice(MOST_DRAWN)
    }
  }
  return { ensembles, drawn }
}

/** Writes the results of all fits, and returns what the report draws if there is to be one. */
export async function writeMixtures(
  args: WriteArgs,
  context: TaskContext<EnsembleSummary>,
): Promise<MixtureResults | null> {
  const { targets, settings, hasControl } = args
  const { ensembles, drawn } = await writeRegions(args, context)
  const uncovered = targets.filter(({ stretches }) => stretches.length === 0).length
  if (uncovered > 0) {
    context.warn({
      code: 'ENSEMBLE_TOO_SHALLOW',
      message: `References too shallow to tell how many structures there are, as no stretch of them is covered well: ${formatCount(uncovered)}. Sequence deeper.`,
    })
  }
  writeMixtureTable(context.artifactPath('ensembles.csv'), ensembles)
  const kept = new Set(ensembles.toSorted(byInterest).slice(0, MOST_IN_SUMMARY))
  const fields = { regions: countByStatus(ensembles), ensembles: ensembles.filter((one) => kept.has(one)) }
  context.addToSummary(fields)
  if (!args.output.figures) return null
  return { ...fields, drawn, settings, hasControl, leastCalls: leastCallsFor(settings.minDepth) }
}
