import { expect, it } from 'vitest'
import { readAnnotation } from '../../../src/formats/transcripts/annotation.js'
import { scratchFile } from '../../support/scratch.js'
import { asInput } from '../../support/text-inputs.js'

/** Each line is `type start end strand attributes`. Gives `name of gene: exons` for each transcript, 1-based. */
async function transcriptsOf(lines) {
  const text = lines
    .map((line) => line.replace(/^(\S+) (\d+) (\d+) (\S) /, 'c\tx\t$1\t$2\t$3\t.\t$4\t.\t'))
    .join('\n')
  const file = await asInput(scratchFile('genes', text))
  const { transcripts, genes, skipped } = await readAnnotation(file, {
    chromosome: () => true,
    transcript: () => true,
  })
  expect(skipped).toEqual([])
  return transcripts.map(({ name, strand, exons }) => {
    const ranges = exons.flatMap((start, i) => (i % 2 === 0 ? [`${start + 1}-${exons[i + 1]}`] : []))
    return `${name} of ${genes.get(name) ?? 'none'}: ${strand} ${ranges.join(' ')}`
  })
}

const SOURCES = {
  "NCBI's GFF3 of a bacterium or a virus": [
    [
      'region 1 900 + ID=c:1..900;Is_circular=true',
      'gene 11 100 + ID=gene-a;gene_biotype=protein_coding',
      'CDS 11 100 + ID=cds-WP_1.1;Parent=gene-a',
      'gene 111 200 - ID=gene-b',
      'CDS 111 200 - ID=cds-WP_1.1-2;Parent=gene-b',
      'mature_protein_region_of_CDS 120 150 - ID=id-WP_1.1:1..10;Parent=cds-WP_1.1-2',
      'gene 211 300 + ID=gene-skips',
      'CDS 211 240 + ID=cds-s;Parent=gene-skips;exception=ribosomal slippage',
      'CDS 242 300 + ID=cds-s;Parent=gene-skips;exception=ribosomal slippage',
      'pseudogene 311 400 + ID=gene-slips',
      'CDS 311 340 + ID=cds-t;Parent=gene-slips',
      'CDS 340 400 + ID=cds-t;Parent=gene-slips',
      'gene 411 500 + ID=gene-spliced',
      'CDS 411 430 + ID=cds-u;Parent=gene-spliced',
      'CDS 471 500 + ID=cds-u;Parent=gene-spliced',
      'gene 511 580 + ID=gene-t',
      'tRNA 511 580 + ID=rna-t;Parent=gene-t',
      'exon 511 580 + ID=exon-t-1;Parent=rna-t',
    ],
    [
      'gene-a of gene-a: + 11-100',
      'gene-b of gene-b: - 111-200',
      'gene-skips of gene-skips: + 211-300',
      'gene-slips of gene-slips: + 311-400',
      'gene-spliced of gene-spliced: + 411-430 471-500',
      'rna-t of gene-t: + 511-580',
    ],
  ],
  "NCBI's GTF of a bacterium": [
    [
      ['a', 11, 'unassigned_transcript_1'],
      ['b', 111, ''],
      ['c', 211, 'unknown_transcript_1'],
      ['d', 311, 'unknown_transcript_1'],
    ].flatMap(([gene, at, id]: any) => [
      `gene ${at} ${at + 89} + gene_id "${gene}"; transcript_id ""; gbkey "Gene";`,
      `CDS ${at} ${at + 86} + gene_id "${gene}"; transcript_id "${id}";`,
      `start_codon ${at} ${at + 2} + gene_id "${gene}"; transcript_id "${id}";`,
      `stop_codon ${at + 87} ${at + 89} + gene_id "${gene}"; transcript_id "${id}";`,
    ]),
    ['unassigned_transcript_1 of a: + 11-100', 'b of b: + 111-200', 'c of c: + 211-300', 'd of d: + 311-400'],
  ],
  "NCBI's GFF3 of a eukaryote": [
    [
      'gene 1 90 - ID=gene-MIR1',
      'primary_transcript 1 90 - ID=rna-NR_1.1;Parent=gene-MIR1',
      'exon 1 90 - ID=exon-NR_1.1-1;Parent=rna-NR_1.1',
      'miRNA 11 32 - ID=rna-MIR1;Parent=rna-NR_1.1',
      'exon 11 32 - ID=exon-MIR1-1;Parent=rna-MIR1',
      'gene 101 200 + ID=gene-IGHV',
      'V_gene_segment 101 200 + ID=id-IGHV;Parent=gene-IGHV',
      'exon 101 120 + ID=id-IGHV-1;Parent=id-IGHV',
      'exon 161 200 + ID=id-IGHV-2;Parent=id-IGHV',
      'CDS 105 120 + ID=cds-IGHV;Parent=id-IGHV',
      'pseudogene 301 400 + ID=gene-P',
      'exon 301 350 + ID=id-P;Parent=gene-P',
      'cDNA_match 1 90 + ID=aln0;Target=NM_1.1 1 90 +',
    ],
    [
      'rna-NR_1.1 of gene-MIR1: - 1-90',
      'rna-MIR1 of gene-MIR1: - 11-32',
      'id-IGHV of gene-IGHV: + 101-120 161-200',
      'gene-P of gene-P: + 301-350',
    ],
  ],
  SGD: [
    [
      'gene 101 300 + ID=YA;Name=YA',
      'five_prime_UTR_intron 41 90 + Parent=YA_id001,YA_id002',
      'CDS 101 150 + Parent=YA_id001,YA_id002',
      'intron 151 200 + Parent=YA_id001,YA_id002',
      'CDS 201 300 + Parent=YA_id001,YA_id002',
      'mRNA 21 330 + ID=YA_id001;Parent=YA',
      'mRNA 95 310 + ID=YA_id002;Parent=YA',
      'gene 401 500 - ID=YB',
      'CDS 401 450 - Parent=YB_mRNA',
      'plus_1_translational_frameshift 451 451 - Parent=YB_mRNA',
      'CDS 452 500 - Parent=YB_mRNA',
      'mRNA 401 500 - ID=YB_mRNA;Parent=YB',
      'tRNA_gene 601 700 + ID=tP%28UGG%29A',
      'noncoding_exon 601 636 + Parent=tP%28UGG%29A_tRNA',
      'intron 637 664 + Parent=tP%28UGG%29A_tRNA',
      'noncoding_exon 665 700 + Parent=tP%28UGG%29A_tRNA',
      'tRNA 601 700 + ID=tP%28UGG%29A_tRNA;Parent=tP%28UGG%29A',
      'external_transcribed_spacer_region 801 820 + Parent=RDN_rRNA',
      'noncoding_exon 821 860 + Parent=RDN_rRNA',
      'rRNA 801 860 + ID=RDN_rRNA',
    ],
    [
      'YA_id001 of YA: + 21-40 91-150 201-330',
      'YA_id002 of YA: + 95-150 201-310',
      'YB_mRNA of YB: - 401-500',
      'tP(UGG)A_tRNA of tP(UGG)A: + 601-636 665-700',
      'RDN_rRNA of none: + 801-820 821-860',
    ],
  ],
  'parts that hang from a gene, with and without an RNA': [
    [
      'gene 1 100 + ID=YA',
      'CDS 1 20 + Parent=YA',
      'intron 21 60 + Parent=YA',
      'CDS 61 100 + Parent=YA',
      'gene 201 300 + ID=YB',
      'mRNA 201 300 + ID=YB_mRNA;Parent=YB',
      'CDS 201 220 + Parent=YB',
      'CDS 261 300 + Parent=YB',
      'tRNA_gene 401 500 + ID=YC',
      'tRNA 401 500 + ID=YC_tRNA;Parent=YC',
      'intron 431 450 + Parent=YC',
    ],
    ['YA of YA: + 1-20 61-100', 'YB_mRNA of YB: + 201-220 261-300', 'YC_tRNA of YC: + 401-430 451-500'],
  ],
  Ensembl: [
    [
      'chromosome 1 900 . ID=chromosome:c',
      'biological_region 5 9 . logic_name=cpg',
      'ncRNA_gene 1 100 - ID=gene:G1;gene_id=G1',
      'lnc_RNA 1 100 - ID=transcript:T1;Parent=gene:G1;transcript_id=T1',
      'exon 1 20 - Parent=transcript:T1;rank=2',
      'exon 81 100 - Parent=transcript:T1;rank=1',
      'pseudogene 201 300 + ID=gene:G2',
      'pseudogenic_transcript 201 300 + ID=transcript:T2;Parent=gene:G2',
      'exon 201 300 + Parent=transcript:T2',
    ],
    ['transcript:T1 of gene:G1: - 1-20 81-100', 'transcript:T2 of gene:G2: + 201-300'],
  ],
  'GENCODE and StringTie': [
    [
      'gene 1 100 + gene_id "G.1"; level 2;',
      'transcript 1 100 + gene_id "G.1"; transcript_id "T.1"; cov "3.5";',
      'exon 1 20 + gene_id "G.1"; transcript_id "T.1"; exon_number 1;',
      'UTR 1 10 + gene_id "G.1"; transcript_id "T.1";',
      'CDS 11 20 + gene_id "G.1"; transcript_id "T.1";',
      'exon 81 100 + gene_id "G.1"; transcript_id "T.1"; ref_gene_id "other";',
    ],
    ['T.1 of G.1: + 1-20 81-100'],
  ],
  "FlyBase's GFF3": [
    [
      'gene 1 100 + ID=FBgn1',
      'mRNA 1 100 + ID=FBtr1;Parent=FBgn1',
      'mRNA 1 70 + ID=FBtr2;Parent=FBgn1',
      'CDS 11 20 + Parent=FBtr1,FBtr2',
      'exon 1 20 + Parent=FBtr1,FBtr2',
      'exon 51 70 + Parent=FBtr2',
      'exon 81 100 + Parent=FBtr1',
      'exon_junction 20 51 + ID=j1',
      'insertion_site 31 30 . ID=i1',
      'gene 201 300 + ID=FBgn2',
      'pseudogene 201 300 + ID=FBtr3;Parent=FBgn2',
      'exon 201 300 + Parent=FBtr3',
    ],
    ['FBtr1 of FBgn1: + 1-20 81-100', 'FBtr2 of FBgn1: + 1-20 51-70', 'FBtr3 of FBgn2: + 201-300'],
  ],
  "FlyBase's GTF": [
    [
      'gene 1 100 + gene_id "FBgn1"; gene_symbol "a";',
      'mRNA 1 100 + gene_id "FBgn1"; gene_symbol "a"; transcript_id "FBtr1";',
      '5UTR 1 10 + gene_id "FBgn1"; gene_symbol "a"; transcript_id "FBtr1";',
      'exon 1 100 + gene_id "FBgn1"; gene_symbol "a"; transcript_id "FBtr1";',
      'gene 201 300 + gene_id "FBgn2";',
      'pseudogene 201 300 + gene_id "FBgn2"; transcript_id "FBtr2";',
      'exon 201 300 + gene_id "FBgn2"; transcript_id "FBtr2";',
    ],
    ['FBtr1 of FBgn1: + 1-100', 'FBtr2 of FBgn2: + 201-300'],
  ],
  TAIR: [
    [
      'mRNA 1 100 + ID=AT1.1;Parent=AT1',
      'protein 11 90 + ID=AT1.1-Protein;Derives_from=AT1.1',
      'exon 1 100 + Parent=AT1.1',
      'CDS 11 90 + Parent=AT1.1,AT1.1-Protein;',
    ],
    ['AT1.1 of AT1: + 1-100'],
  ],
  Prokka: [
    ['CDS 1 90 + ID=P_1;product=a protein', 'tRNA 101 170 - ID=P_2'],
    ['P_1 of none: + 1-90', 'P_2 of none: - 101-170'],
  ],
  AUGUSTUS: [
    [
      'gene 1 100 + g1',
      'transcript 1 100 + g1.t1',
      'CDS 1 20 + transcript_id "g1.t1"; gene_id "g1";',
      'CDS 61 100 + transcript_id "g1.t1"; gene_id "g1";',
    ],
    ['g1.t1 of g1: + 1-20 61-100'],
  ],
}

it.each(Object.entries(SOURCES))('reads %s, in any order', async (_, [lines, expected]) => {
  expect(await transcriptsOf(lines)).toEqual(expected)
  expect(new Set(await transcriptsOf(lines.toReversed()))).toEqual(new Set(expected))
})

it('takes a gene with several overlapping CDSs unspliced, and no CRISPR reagent for a transcript', async () => {
  const lines = [
    'gene 701 1200 + ID=gene-M',
    'CDS 701 900 + ID=cds-M1;Parent=gene-M',
    'CDS 701 730 + ID=cds-M2;Parent=gene-M',
    'CDS 1001 1200 + ID=cds-M2;Parent=gene-M',
    'sgRNA 801 823 + ID=FBsf1',
  ]
  expect(await transcriptsOf(lines)).toEqual(['gene-M of gene-M: + 701-1200'])
})
