// Whether a file's reads suit the annotation. The checks name no file, since they are cached by content.
import { type Check, judged } from '../../core/checks.js'
import { formatCount, roughPercent } from '../../core/wording.js'
import type { Library } from '../../counting/options.js'
import type { RewriteFindings } from '../../counting/transcripts/findings.js'
import { forwardShare, libraryOfSenses } from './library.js'
import { isSplicedLibrary } from './spliced-reads.js'

/** Nuclear and total RNA have many reads in introns, but still about a third on exons. */
const LEAST_ON_TRANSCRIPTS = 0.25
/** An annotation with one isoform for each gene lacks a tenth or two of the junctions that reads show. */
const LEAST_KNOWN_JUNCTIONS = 0.6
/** Another assembly shares only the junctions that lie before its first change on each chromosome. */
const KNOWN_JUNCTIONS_OF_ANOTHER_ASSEMBLY = 0.25
/** Genes that overlap cost this share of the reads before it is worth a warning. */
const MOST_AMBIGUOUS = 0.01

function onTranscriptsCheck({ primary, primaryPlaced, dropped }: RewriteFindings): Check {
  const value = primaryPlaced / primary
  const cause =
    dropped.noIsoform > dropped.noTranscript
      ? 'Most of the others touch an exon but fit no isoform, as unspliced RNA and genomic DNA do.'
      : 'Most of the others touch no exon. That is as it should be if the annotation has only some of the genes.'
  return judged(
    {
      name: 'onTranscripts',
      verdict: value < LEAST_ON_TRANSCRIPTS ? 'warn' : 'pass',
      value,
      threshold: LEAST_ON_TRANSCRIPTS,
      message: `${roughPercent(value)} of ${formatCount(primary)} aligned reads lie on a transcript.`,
    },
    `${cause} Make sure that the annotation is of the assembly that the reads were aligned to.`,
    'annotation',
  )
}

function junctionsCheck({ spliced, splicedAsAnnotated }: RewriteFindings): Check {
  const value = splicedAsAnnotated / spliced
  const fault = value < KNOWN_JUNCTIONS_OF_ANOTHER_ASSEMBLY ? 'fail' : 'warn'
  return judged(
    {
      name: 'junctions',
      verdict: value < LEAST_KNOWN_JUNCTIONS ? fault : 'pass',
      value,
      threshold: LEAST_KNOWN_JUNCTIONS,
      message: `${roughPercent(value)} of ${formatCount(spliced)} spliced reads on annotated genes have a transcript's junctions.`,
      upsets: 'all',
    },
    'The annotation is of another assembly, counts from another base, or lacks the isoforms that are expressed. ' +
      'Give the one that belongs to the FASTA, with its exons.',
    'annotation',
  )
}

function senseCheck(findings: RewriteFindings, library: Library): Check {
  const found = libraryOfSenses(findings.senses)
  const value = forwardShare(findings.senses)
  const seen = `Read 1 has its transcript's sense in ${roughPercent(value)} of the fragments`
  const outcome = (verdict: Check['verdict'], message: string): Omit<Check, 'likelyCause'> => {
    return { name: 'sense', verdict, value, threshold: NaN, message, upsets: 'all' }
  }
  const remedy = `Set counting.library to ${found ?? 'unstranded'}, or use the preset auto.`
  if (library === 'unstranded') {
    const ambiguous = findings.dropped.ambiguousStrand / findings.records
    const loss = `${seen}, but the library was taken as unstranded, so ${roughPercent(ambiguous)} of the records were dropped where genes overlap.`
    const isAvoidable = ambiguous > MOST_AMBIGUOUS && (found === 'forward' || found === 'reverse')
    return judged(
      isAvoidable ? outcome('warn', loss) : outcome('pass', `${seen}.`),
      remedy,
      'counting.library',
    )
  }
  const counted = library === 'forward' ? value : 1 - value
  if (found === library || (found === null && counted > 0.5))
    return judged(outcome('pass', `${seen}.`), remedy)
  const verdict = found === 'unstranded' || found === null ? 'warn' : 'fail'
  const loss = `${seen}, but the library was taken as ${library}, so ${roughPercent(1 - counted)} of them are antisense.`
  return judged(outcome(verdict, loss), remedy, 'counting.library')
}

export function transcriptChecks(findings: RewriteFindings, library: Library): Check[] {
  const { primary, primaryPlaced, spliced } = findings
  if (primary === 0) return []
  return [
    onTranscriptsCheck(findings),
    ...(isSplicedLibrary(spliced, primaryPlaced) ? [junctionsCheck(findings)] : []),
    ...(primaryPlaced > 0 ? [senseCheck(findings, library)] : []),
  ]
}
