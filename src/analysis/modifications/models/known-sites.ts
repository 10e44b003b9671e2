// Sorts the sites that a model is to learn from into positives and negatives.
import { InputError, type Warn } from '../../../core/errors.js'
import { MOD_NAME_PATTERN, unmodifiedBase } from '../../../core/modification-names.js'
import {
  describeSite,
  type ModificationSite,
  type SiteList,
  type TranscriptPosition,
} from '../../../core/sites.js'
import { genomicPositionOf, rnaLetters, type Transcript } from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import { chooseTranscripts, type CountedSamples } from '../samples.js'
import { sitesByTranscript } from '../sites.js'
import type { KnownPositions } from './labels.js'

export interface LabelSource {
  sites: SiteList
  negatives: SiteList | null
  negativeWeight: number
  /** Default: the only one among the sites. */
  mod?: string
  /** Default: the modification's base, or else the letters at the sites. */
  bases?: string
  /** Whether transcripts can share a base, as those of an annotation can. */
  hasIsoforms: boolean
}

export interface KnownSites {
  /** The name of the file of sites, for messages. */
  fileName: string
  mod: string
  bases: string
  transcripts: Transcript[]
  on(transcript: Transcript): KnownPositions
}

function invalid({ sites }: LabelSource, message: string): InputError {
  return new InputError('SITE_INVALID', { message, details: { file: sites.name } })
}

function chooseMod(source: LabelSource, listed: string[]): string {
  const mod = source.mod ?? (listed.length === 1 ? listed[0] : undefined)
  const isName = mod !== undefined && new RegExp(MOD_NAME_PATTERN).test(mod)
  if (isName && (listed.length === 0 || listed.includes(mod))) return mod
  const found = listed.length > 0 ? `has sites of ${listSome(listed.map(quote))}` : 'names no modification'
  throw invalid(
    source,
    `${quote(source.sites.name)} ${found}. Say in "mod" which one to learn, by a short name such as m6A.`,
  )
}

function chooseBases(
  source: LabelSource,
  counted: CountedSamples,
  mod: string,
  positives: ModificationSite[],
): string {
  const letters = positives.map(({ transcript, index }) => counted.sequenceOf(transcript)[index]!)
  const bases = source.bases ?? unmodifiedBase(mod) ?? rnaLetters(letters.join('').replaceAll('N', ''))
  const misplaced = letters.findIndex((letter) => !bases.includes(letter))
  if (misplaced < 0) return bases
  throw invalid(
    source,
    `${quote(source.sites.name)} has ${mod} at ${describeSite(positives[misplaced]!)}, which is ${letters[misplaced]} and not one of "${bases}". ` +
      'Check that its positions count from 1, or change "bases".',
  )
}

function genomicKey({ transcript, index }: TranscriptPosition): string {
  return `${genomicPositionOf(transcript, index)}${transcript.strand}${transcript.chromosome}`
}

/** The modification to learn, and the sites that have it. Refuses a negative that is one of those sites. */
export function positiveSites(source: LabelSource): { mod: string; positives: Set<ModificationSite> } {
  const listed = source.sites.sites
  const mods = [...new Set(listed.flatMap(({ mod }) => mod ?? []))]
  const mod = chooseMod(source, mods)
  const positives = listed.filter((site) => mods.length === 0 || site.mod === mod)
  const modified = new Set(positives.map(genomicKey))
  const contradicted = source.negatives?.sites.find((site) => modified.has(genomicKey(site)))
  if (contradicted) {
    throw invalid(
      source,
      `${quote(source.negatives!.name)} has ${describeSite(contradicted)}, which is ${mod} in ${quote(source.sites.name)}. Remove it from one.`,
    )
  }
  return { mod, positives: new Set(positives) }
}

export function knownSites(source: LabelSource, counted: CountedSamples, warn: Warn): KnownSites {
  const { mod, positives: givenPositives } = positiveSites(source)
  const givenNegatives = new Set(source.negatives?.sites)
  const isPositive = (site: ModificationSite): boolean => givenPositives.has(site)
  const modified = new Set([...givenPositives].map(genomicKey))
  const { transcripts, sites } = chooseTranscripts(counted, [...source.sites.sites, ...givenNegatives], warn)
  const byTranscript = sitesByTranscript(sites)
  const on = (transcript: Transcript): KnownPositions => {
    const positives = new Set<number>()
    const negatives = new Map<number, number>()
    for (const site of byTranscript.get(transcript.name) ?? []) {
      if (isPositive(site)) positives.add(site.index)
      else if (givenNegatives.has(site)) negatives.set(site.index, source.negativeWeight)
      else if (!negatives.has(site.index)) negatives.set(site.index, 1)
    }
    return {
      positives,
      negatives,
      isSiteOfIsoform: (index) => source.hasIsoforms && modified.has(genomicKey({ transcript, index })),
    }
  }
  const bases = chooseBases(source, counted, mod, sites.filter(isPositive))
  return { fileName: source.sites.name, mod, bases, transcripts, on }
}
