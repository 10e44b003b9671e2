import { MOD_NAME_PATTERN } from '../detectors/model.js'
import type { KnownPositions } from './labels.js'
import { unmodifiedBase } from '../../../core/modification-names.js'
import { type Site, sitesByTranscript } from '../sites.js'
import { InputError } from '../../../core/errors.js'
import { genomicPositionOf, rnaLetters, type Transcript } from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import type { StepContext } from '../../../engine/definition.js'
import { describeSite, loadSites } from '../../../formats/modifications/sites.js'
import { chooseTranscripts, type Study } from '../../../jobs/inputs/modifications/counted-samples.js'
import type { TrainJob } from '../../../options/train/resolve.js'

export interface KnownSites {
  mod: string
  bases: string
  transcripts: Transcript[]
  on(transcript: Transcript): KnownPositions
}

function invalid({ sites }: TrainJob, message: string): InputError {
  return new InputError('SITE_INVALID', { message, details: { file: sites.name } })
}

function chooseMod(job: TrainJob, listed: string[]): string {
  const mod = job.mod ?? (listed.length === 1 ? listed[0] : undefined)
  if (
    mod !== undefined &&
    new RegExp(MOD_NAME_PATTERN).test(mod) &&
    (listed.length === 0 || listed.includes(mod))
  )
    return mod
  const found = listed.length > 0 ? `has sites of ${listSome(listed.map(quote))}` : 'names no modification'
  throw invalid(
    job,
    `${quote(job.sites.name)} ${found}. Say in "mod" which one to learn, by a short name such as m6A.`,
  )
}

function chooseBases(job: TrainJob, study: Study, mod: string, positives: Site[]): string {
  const letters = positives.map(({ transcript, index }) => study.sequenceOf(transcript)[index]!)
  const bases = job.bases ?? unmodifiedBase(mod) ?? rnaLetters(letters.join('').replaceAll('N', ''))
  const odd = letters.findIndex((letter) => !bases.includes(letter))
  if (odd < 0) return bases
  throw invalid(
    job,
    `${quote(job.sites.name)} has ${mod} at ${describeSite(positives[odd]!)}, which is ${letters[odd]} and not one of "${bases}". ` +
      'Check that its positions count from 1, or change "bases".',
  )
}

function genomicKey({ transcript, index }: Pick<Site, 'transcript' | 'index'>): string {
  return `${genomicPositionOf(transcript, index)}${transcript.strand}${transcript.chromosome}`
}

export async function loadKnownSites(context: StepContext, job: TrainJob, study: Study): Promise<KnownSites> {
  const load = (file: TrainJob['sites']): Promise<Site[]> =>
    loadSites(file, study.catalogue, (warning) => context.warn(warning))
  const listed = await load(job.sites)
  const added = job.negatives ? await load(job.negatives) : []
  const mods = [...new Set(listed.flatMap(({ mod }) => mod ?? []))]
  const mod = chooseMod(job, mods)
  const isPositive = (site: Site): boolean => mods.length === 0 || site.mod === mod
  const { transcripts, sites } = chooseTranscripts(context, study, [...listed, ...added])
  const isAdded = new Set(added)
  const positives = sites.filter((site) => !isAdded.has(site) && isPositive(site))
  const modified = new Set(listed.filter(isPositive).map(genomicKey))
  const contradicted = added.find((site) => modified.has(genomicKey(site)))
  if (contradicted) {
    throw invalid(
      job,
      `${quote(job.negatives!.name)} has ${describeSite(contradicted)}, which is ${mod} in ${quote(job.sites.name)}. Remove it from one.`,
    )
  }
  const byTranscript = sitesByTranscript(sites)
  const on = (transcript: Transcript): KnownPositions => {
    const own = byTranscript.get(transcript.name) ?? []
    const others = own.filter((site) => !isAdded.has(site) && !isPositive(site))
    const negatives = new Map(others.map(({ index }) => [index, 1]))
    for (const site of own) if (isAdded.has(site)) negatives.set(site.index, job.negativeWeight)
    return {
      positives: new Set(
        own.filter((site) => !isAdded.has(site) && isPositive(site)).map(({ index }) => index),
      ),
      negatives,
      isInDoubt: (index) => job.inputs.annotation !== null && modified.has(genomicKey({ transcript, index })),
    }
  }
  return { mod, bases: chooseBases(job, study, mod, positives), transcripts, on }
}
