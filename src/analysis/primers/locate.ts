// Puts the primers of a file on the reference, and refuses a file that cannot belong to it.
import type { InputErrorCode } from '../../core/error-codes.js'
import { InputError } from '../../core/errors.js'
import { groupBy } from '../../core/group-by.js'
import {
  LONGEST_PRIMER_SITE,
  type PlacedPrimer,
  type Primer,
  type PrimerFile,
  type PrimerSite,
} from '../../core/primers.js'
import { indexByName, type Sequences, suggestReference } from '../../core/references.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { mismatchesAt, patternOf } from './binding.js'
import { bestHits, type Hit, isSpecific, searchSequences } from './search.js'

/** Unrelated sequence differs in three letters of four. A scheme's primers for variants differ in a few. */
const MOST_MISMATCH_SHARE = 0.3

export interface Locating {
  /** The names of the primer file and of the FASTA, for messages. */
  fileName: string
  referenceName: string
  /** The references were made from an annotation. */
  areTranscripts?: boolean
  references: Sequences
  mostSites: number
}

function refusal(
  code: InputErrorCode,
  { fileName }: Locating,
  primer: Primer | null,
  problem: string,
): InputError {
  const line = primer?.line
  return new InputError(code, {
    message: `${quote(fileName)}${line === undefined ? '' : `, line ${formatCount(line)}`}: ${problem}`,
    details: { field: 'primerFile', file: fileName, ...(primer && { line }) },
  })
}

/** A FASTA may hold only some of a panel's references, but it must hold one. */
function checkReferenceNames(primers: readonly Primer[], indices: Map<string, number>, job: Locating): void {
  if (primers.some(({ reference }) => reference === null || indices.has(reference))) return
  const { names } = job.references
  const named = [...new Set(primers.map(({ reference }) => reference!))]
  const remedy = job.areTranscripts
    ? "With an annotation, give each primer's place on its transcript, or give the primers' sequences."
    : "If those are the same sequences, use the FASTA's names in the primer file."
  const problem =
    `the primers are for ${listSome(named.map(quote))}, but ${quote(job.referenceName)} has ${listSome(names.map(quote))}.` +
    `${suggestReference(named[0]!, names)} ${remedy}`
  throw refusal('REFERENCE_NOT_FOUND', job, null, problem)
}

/** Null if the primer's sequence is not the one at its site. */
function siteInBed(primer: PlacedPrimer, reference: number, job: Locating): PrimerSite | null {
  const { start, end, strand, sequence } = primer
  const length = job.references.lengths[reference]!
  if (end > length) {
    const problem =
      `${quote(primer.name)} ends at ${formatCount(end)}, but ${quote(primer.reference)} has ${formatCount(length)} bases. ` +
      'Give the primers of this reference.'
    throw refusal('RANGE_INVALID', job, primer, problem)
  }
  if (sequence === '') return { primer, reference, start, end, strand, mismatches: null, tail: 0 }
  const letters = job.references.read(reference, start, end)
  const compared = Math.min(sequence.length, letters.length)
  const mismatchesOn = (isMinus: boolean): number =>
    mismatchesAt(patternOf(sequence, isMinus), letters, isMinus ? 0 : letters.length - 1, compared)
  // Some programs write every primer as the reference has it.
  const mismatches = Math.min(mismatchesOn(strand === '-'), mismatchesOn(false))
  if (mismatches > MOST_MISMATCH_SHARE * compared) return null
  return { primer, reference, start, end, strand, mismatches, tail: sequence.length - compared }
}

function sitesInBed(
  primers: readonly PlacedPrimer[],
  indices: Map<string, number>,
  job: Locating,
): PrimerSite[] {
  const known = primers.filter(({ reference }) => indices.has(reference))
  const sites = known.map((primer) => siteInBed(primer, indices.get(primer.reference)!, job))
  const fitting = sites.filter((site) => site !== null)
  if (2 * fitting.length > known.length) return fitting
  const problem =
    `the sequences of ${formatCount(known.length - fitting.length)} of ${formatCount(known.length)} primers are not those at ` +
    `their sites in ${quote(job.referenceName)}. Give the scheme of this reference, with starts that count from 0.`
  throw refusal('PRIMERS_NOT_FOUND', job, known[sites.indexOf(null)]!, problem)
}

function searchedSites(
  primers: readonly Primer[],
  indices: Map<string, number>,
  job: Locating,
): PrimerSite[] {
  // A pair that a library shares is searched for once, however often the file lists it.
  const groups = [...groupBy(primers, ({ sequence }) => sequence).values()]
  const vague = groups.find(([primer]) => !isSpecific(primer!.sequence))?.[0]
  if (vague) {
    const problem = `${quote(vague.name)} has too few definite letters at its 3' end to be located. For a random primer, set counting.randomPrimerLength.`
    throw refusal('PRIMERS_INVALID', job, vague, problem)
  }
  const hits = groups.map((): Hit[] => [])
  let count = 0
  const countSites = (added: number): void => {
    if ((count += added) <= job.mostSites) return
    const problem = `the primers bind at over ${formatCount(job.mostSites)} sites, which is the limit. Give their sites in a BED file.`
    throw refusal('LIMIT_EXCEEDED', job, null, problem)
  }
  const sequences = groups.map(([primer]) => primer!.sequence)
  searchSequences(sequences, job.references, (index, hit) => {
    if (hit.length > LONGEST_PRIMER_SITE || hit.length === job.references.lengths[hit.reference]) {
      const primer = groups[index]![0]!
      const problem = `${quote(primer.name)} matches ${hit.length} bases of ${quote(job.references.names[hit.reference]!)}, so it is no primer. Is this the reference? Give the primers themselves.`
      throw refusal('PRIMERS_INVALID', job, primer, problem)
    }
    countSites(1)
    hits[index]!.push(hit)
  })
  count = 0
  return groups.flatMap((group, index) => {
    const byReference = groupBy(hits[index]!, ({ reference }) => reference)
    return group.flatMap((primer) => {
      const own =
        primer.reference === null ? hits[index]! : byReference.get(indices.get(primer.reference) ?? -1)
      const best = bestHits(own ?? [])
      countSites(best.length)
      return best.map(({ reference, start, end, strand, mismatches, length }) => {
        return { primer, reference, start, end, strand, mismatches, tail: primer.sequence.length - length }
      })
    })
  })
}

/** The commonest slip is to write a reverse primer as the reference has it. Its site would never be trimmed. */
function checkDirections(sites: readonly PrimerSite[], job: Locating): void {
  const paired = sites.filter(({ primer }) => primer.pair)
  for (const [first, ...others] of groupBy(paired, ({ primer }) => primer.pair!.amplicon).values()) {
    const { primer, strand, reference } = first!
    const partner = others.find(
      (site) => site.reference === reference && site.primer.pair!.role !== primer.pair!.role,
    )
    if (!partner || others.some((site) => site.strand !== strand)) continue
    const problem =
      `${quote(primer.name)} and ${quote(partner.primer.name)} both lie on ${strand}, so they make no amplicon. ` +
      "Give each primer 5' to 3', as it was ordered, and in a BED file give the right-hand one the strand -."
    throw refusal('PRIMERS_INVALID', job, partner.primer, problem)
  }
}

/** The sites of the file's primers, in the order of the reference. A primer may have several, or none. */
export function locatePrimers(file: PrimerFile, job: Locating): PrimerSite[] {
  const indices = indexByName(job.references)
  checkReferenceNames(file.primers, indices, job)
  const sites =
    file.kind === 'bed' ? sitesInBed(file.primers, indices, job) : searchedSites(file.primers, indices, job)
  if (sites.length === 0) {
    const problem =
      `no primer was found in ${quote(job.referenceName)}, on either strand. Give the primers of this reference, 5' to 3'. ` +
      'If the FASTA leaves their sites out, there is nothing to trim, so leave primerFile out.'
    throw refusal('PRIMERS_NOT_FOUND', job, null, problem)
  }
  checkDirections(sites, job)
  return sites.sort((a, b) => a.reference - b.reference || a.start - b.start || a.end - b.end)
}
