import { groupBy } from '../../core/group-by.js'
import type { JobSummary } from '../../core/summary.js'
import { listSome } from '../../core/wording.js'
import type { Citation, MethodsText } from '../../figures/report/content.js'
import type { AlignedSampleSummary, ProgramStep } from '../../options/alignment-summary.js'

const CITATIONS: Record<string, Citation> = {
  fastp: {
    authors: 'Chen S, Zhou Y, Chen Y, Gu J',
    year: 2018,
    title: 'fastp: an ultra-fast all-in-one FASTQ preprocessor',
    source: 'Bioinformatics 34:i884–i890',
    doi: '10.1093/bioinformatics/bty560',
  },
  minimap2: {
    authors: 'Li H',
    year: 2018,
    title: 'Minimap2: pairwise alignment for nucleotide sequences',
    source: 'Bioinformatics 34:3094–3100',
    doi: '10.1093/bioinformatics/bty191',
  },
  bowtie2: {
    authors: 'Langmead B, Salzberg SL',
    year: 2012,
    title: 'Fast gapped-read alignment with Bowtie 2',
    source: 'Nature Methods 9:357–359',
    doi: '10.1038/nmeth.1923',
  },
}

export function alignedSamples(summary: JobSummary): AlignedSampleSummary[] {
  return (summary.alignment as AlignedSampleSummary[] | undefined) ?? []
}

function described({ name, version, arguments: words }: ProgramStep): string {
  return `${name} ${version} (${words.map((word) => word || '""').join(' ')})`
}

/** A sentence for each way in which samples were aligned. */
export function alignmentMethods(samples: readonly AlignedSampleSummary[]): MethodsText[] {
  const ways = groupBy(samples, ({ programs }) => JSON.stringify(programs))
  return [...ways.values()].map((alike) => {
    const { programs } = alike[0]!
    const used = (step: ProgramStep['step']): string =>
      programs
        .filter((program) => program.step === step)
        .map(described)
        .join(' and ')
    const subject = ways.size > 1 ? `The reads of ${listSome(alike.map(({ file }) => file))}` : 'Reads'
    const trimming = used('trim') && `trimmed with ${used('trim')}, and `
    return {
      text: `${subject} were ${trimming}aligned with ${used('align')} to an index made with ${used('index')}, and the primary alignment of each was kept.`,
      cite: [...new Set(programs.flatMap(({ name }) => CITATIONS[name] ?? []))],
    }
  })
}
