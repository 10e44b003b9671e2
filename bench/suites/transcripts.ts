// A count of spliced pairs on a genome with 200,000 transcripts, against the same without the annotation.
import { join } from 'node:path'
import { withBamWriter } from '../../src/formats/bam-writer/write-bam.js'
import { QUICK_LEVEL } from '../../src/formats/bam-writer/bgzf.js'
import type { BamRecord } from '../../src/formats/bam-writer/encode.js'
import { writeText } from '../../src/formats/output.js'
import { Random } from '../../src/stats/random.js'
import { inputs, jobCommand, measure, samtoolsCount, type Suite } from '../harness.js'

const RECIPE = { chromosomes: 10, genesOnEach: 4000, isoforms: 5, expressedGenes: 2000, pairs: 500_000 }

const EXONS = 8
const EXON_LENGTH = 200
const EXON_SPACING = 900
const GENE_SPACING = 7500
const READ_LENGTH = 100
const FRAGMENT_LENGTH = 250

/** Every gene has these letters, so that the genome costs no more to make than to write. */
function geneLetters(random: Random): Buffer {
  return Buffer.from(Array.from({ length: GENE_SPACING }, () => 'ACGT'[random.below(4)]).join(''))
}

/** The first isoform has all exons, and each other one skips one. */
function writeAnnotation(path: string): void {
  writeText(path, (output) => {
    for (let gene = 0; gene < RECIPE.chromosomes * RECIPE.genesOnEach; gene++) {
      const chromosome = `chr${Math.floor(gene / RECIPE.genesOnEach)}`
      for (let isoform = 0; isoform < RECIPE.isoforms; isoform++) {
        const rest = `.\t${gene % 2 ? '-' : '+'}\t.\tgene_id "g${gene}"; transcript_id "g${gene}.${isoform}";\n`
        for (let exon = 0; exon < EXONS; exon++) {
          const start = (gene % RECIPE.genesOnEach) * GENE_SPACING + exon * EXON_SPACING
          if (isoform === 0 || exon !== isoform)
            output.text(`${chromosome}\t.\texon\t${start + 1}\t${start + EXON_LENGTH}\t${rest}`)
        }
      }
    }
  })
}

const placeOf = (rank: number): number => Math.floor(rank / EXON_LENGTH) * EXON_SPACING + (rank % EXON_LENGTH)

/** A read from that base of the first isoform on, with a mismatch. */
function readAt(
  letters: Buffer,
  rank: number,
  random: Random,
): Pick<BamRecord, 'cigar' | 'sequence' | 'qualities'> {
  const inExon = Math.min(READ_LENGTH, EXON_LENGTH - (rank % EXON_LENGTH))
  const sequence = new Uint8Array(READ_LENGTH).map((_, i) => letters[placeOf(rank + i)]!)
  sequence[random.below(READ_LENGTH)] = letters[random.below(GENE_SPACING)]!
  const spliced = [inExon * 16, (EXON_SPACING - EXON_LENGTH) * 16 + 3, (READ_LENGTH - inExon) * 16]
  const qualities = sequence.map(() => (random.chance(0.1) ? 25 : 37))
  return { cigar: inExon === READ_LENGTH ? [inExon * 16] : spliced, sequence, qualities }
}

function pairsOfGene(gene: number, letters: Buffer, random: Random): BamRecord[] {
  const reference = Math.floor(gene / RECIPE.genesOnEach)
  const start = (gene % RECIPE.genesOnEach) * GENE_SPACING
  const flags = gene % 2 ? [163, 83] : [99, 147]
  const records = Array.from({ length: RECIPE.pairs / RECIPE.expressedGenes }, (_, pair) => {
    const first = random.below(EXONS * EXON_LENGTH - FRAGMENT_LENGTH)
    const ranks = [first, first + FRAGMENT_LENGTH - READ_LENGTH]
    return ranks.map((rank, mate) => ({
      ...readAt(letters, rank, random),
      name: `run7:${gene}:${pair}`,
      flag: flags[mate]!,
      reference,
      position: start + placeOf(rank),
      mapq: 60,
      mateReference: reference,
      matePosition: start + placeOf(ranks[1 - mate]!),
      templateLength: 0,
      tags: {},
    }))
  })
  return records.flat().sort((a, b) => a.position - b.position)
}

async function makeExperiment(folder: string): Promise<void> {
  const random = new Random(1)
  const letters = geneLetters(random)
  const names = Array.from({ length: RECIPE.chromosomes }, (_, i) => `chr${i}`)
  writeText(join(folder, 'genome.fa'), (output) => {
    for (const name of names) {
      output.text(`>${name}\n`)
      for (let gene = 0; gene < RECIPE.genesOnEach; gene++) output.text(`${letters.toString()}\n`)
    }
  })
  writeAnnotation(join(folder, 'genes.gtf'))
  const references = { names, lengths: names.map(() => RECIPE.genesOnEach * GENE_SPACING) }
  const step = Math.floor((RECIPE.chromosomes * RECIPE.genesOnEach) / RECIPE.expressedGenes) - 1
  const header = { references, sortOrder: 'coordinate' as const }
  await withBamWriter(join(folder, 'treated.bam'), { header, level: QUICK_LEVEL }, async (writer) => {
    for (let i = 0; i < RECIPE.expressedGenes; i++) {
      for (const record of pairsOfGene(i * step, letters, random)) writer.add(record)
      await writer.flush()
    }
  })
}

const suite: Suite = async (report) => {
  const folder = await inputs('spliced', RECIPE, makeExperiment)
  const bam = join(folder, 'treated.bam')
  const request = {
    reference: join(folder, 'genome.fa'),
    alignments: [bam],
    counting: { library: 'forward' },
  }
  const { samtools, genome, transcripts } = await measure(
    {
      samtools: samtoolsCount(bam),
      genome: jobCommand('count', request),
      transcripts: jobCommand('count', { ...request, annotation: join(folder, 'genes.gtf') }),
    },
    1,
  )
  report({ name: 'samtools view -c: CPU', value: samtools.cpu, unit: 's' })
  report({ name: 'count on the genome: CPU', value: genome.cpu, unit: 's' })
  report({ name: 'count on 200,000 transcripts: wall', value: transcripts.wall, unit: 's' })
  report({ name: 'count on 200,000 transcripts: CPU', value: transcripts.cpu, unit: 's' })
  report({
    name: 'count on 200,000 transcripts: memory',
    value: transcripts.peakMegabytes,
    unit: 'MB',
    atMost: 2000,
  })
}

export default suite
