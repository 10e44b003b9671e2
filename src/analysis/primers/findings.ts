// What a job says of the primers that it located.
import { type Check, judged } from '../../core/checks.js'
import type { Warning } from '../../core/errors.js'
import { groupBy } from '../../core/group-by.js'
import type { PrimerFile, PrimerSite } from '../../core/primers.js'
import type { ReferenceList, Strand } from '../../core/references.js'
import { formatCount, listSome, quote } from '../../core/wording.js'

const MOST_LISTED = 1000

export interface PrimerSummary {
  kind: PrimerFile['kind']
  listed: number
  located: number
  references: number
  siteCount: number
  /** 1-based and inclusive. */
  sites: {
    name: string
    reference: string
    strand: Strand
    start: number
    end: number
    mismatches: number | null
    tail: number
  }[]
  notFound: string[]
}

export function primerSummary(
  file: PrimerFile,
  sites: readonly PrimerSite[],
  { names }: ReferenceList,
): PrimerSummary {
  const located = new Set(sites.map(({ primer }) => primer))
  return {
    kind: file.kind,
    listed: file.primers.length,
    located: located.size,
    references: new Set(sites.map(({ reference }) => reference)).size,
    siteCount: sites.length,
    sites: sites.slice(0, MOST_LISTED).map(({ primer, reference, strand, start, end, mismatches, tail }) => {
      return {
        name: primer.name,
        reference: names[reference]!,
        strand,
        start: start + 1,
        end,
        mismatches,
        tail,
      }
    }),
    notFound: file.primers
      .flatMap((primer) => (located.has(primer) ? [] : primer.name))
      .slice(0, MOST_LISTED),
  }
}

export function primerFileCheck(
  { listed, located, references, notFound }: PrimerSummary,
  { names }: ReferenceList,
): Check {
  const found =
    `${formatCount(located)} of ${formatCount(listed)} primers were located, ` +
    `on ${formatCount(references)} of ${formatCount(names.length)} references.`
  return judged(
    {
      name: 'primerFile',
      verdict: located < listed ? 'warn' : 'pass',
      value: located / listed,
      threshold: 1,
      message: located < listed ? `${found} Not found: ${listSome(notFound.map(quote))}.` : found,
    },
    'A primer that is not found is not trimmed, so the bases under it look unreactive. Correct its sequence or its ' +
      "reference's name, or remove it from the file if the FASTA has no site for it.",
    'primerFile',
  )
}

/** A primer that many references share is usual. One with several sites on a reference may bind where it was not meant to. */
export function repeatedSiteWarning(sites: readonly PrimerSite[]): Warning | null {
  const repeated = [...groupBy(sites, ({ primer }) => primer)]
    .filter(([, own]) => new Set(own.map(({ reference }) => reference)).size < own.length)
    .map(([primer]) => quote(primer.name))
  if (repeated.length === 0) return null
  return {
    code: 'PRIMER_SITES_REPEATED',
    message: `These primers bind at several places of one reference, and are trimmed at each: ${listSome(repeated)}. To choose among the places, give a BED file.`,
  }
}
