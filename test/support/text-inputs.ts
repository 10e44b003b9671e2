import { findLocalFile } from '../../src/engine/local/files.js'
import { openAlignments } from '../../src/formats/alignments.js'
import { openFasta } from '../../src/formats/fasta.js'
import { readPileupTable } from '../../src/formats/pileup/read.js'
import { readReactivityFile } from '../../src/formats/reactivity/read.js'
import { forEachTranscript } from '../../src/formats/probnorm/stop-count-table.js'
import { readStructures } from '../../src/formats/structures/read.js'
import { readAnnotation } from '../../src/formats/transcripts/annotation.js'
import { CountsTableReader } from '../../src/formats/transcripts/counts-table.js'
import { readSiteList } from '../../src/formats/transcripts/site-list.js'
import { featureProblem } from '../../src/analysis/modifications/models/features.js'
import { readForestTable } from '../../src/formats/models/forest-table.js'
import { readModelFile } from '../../src/formats/models/model-file.js'
import { openCbTable, readCbTable } from '../../src/formats/labeling/cb-table.js'
import { readRatesTable, readSampleTable } from '../../src/formats/labeling/sample-tables.js'
import { readTemplate } from '../../src/formats/templates/read.js'
import { FOREIGN_SAMPLES, tabbed } from './foreign-samples.js'

/** A path as jobs get it, with its format told by content. */
export const asInput = ({ path }) => findLocalFile(path)

async function fastaRecords(file) {
  const fasta = await openFasta(file, '')
  return fasta.names.map((name, i) => [name, Buffer.from(fasta.read(i, 0, fasta.lengths[i])).toString()])
}

async function alignmentBytes(file) {
  const source = await openAlignments({ ...file, format: 'sam' })
  const batches = []
  for await (const { bytes } of source.batches()) batches.push(Buffer.from(bytes))
  return [source.references, Buffer.concat(batches).toString('hex')]
}

async function stopCounts(file) {
  const transcripts = []
  await forEachTranscript(file, (transcript) => void transcripts.push(structuredClone(transcript)))
  return transcripts
}

async function transcriptCounts(file) {
  const reader = new CountsTableReader(() => 'GUAC')
  await reader.read(file)
  return reader.finish().replicates
}

const withoutLines = (items) => items.map((item) => ({ ...item, line: undefined }))
const annotation = async (file) =>
  withoutLines((await readAnnotation(file, { chromosome: () => true, transcript: () => true })).transcripts)
const sites = async (file) => withoutLines(await readSiteList(file))

const MODEL = {
  format: 'probemill-model',
  formatVersion: 1,
  algorithm: 'forest',
  features: ['arrest'],
  mod: 'D',
  bases: 'U',
  minScore: 0.5,
  minCoverage: 10,
  trees: [{ feature: [0, -1, -1], value: [0.25, 0, 1], left: [1, 0, 0], right: [2, 0, 0] }],
}

/**
 * A small sample of every kind of text that a job reads, with its reader. Those that are `table`s are CSV with a
 * header. The formats of `convert` alone are in foreign-samples.ts.
 */
export const TEXT_INPUTS = {
  FASTA: { text: '>r one\nACGU\nacgN\n>s\nGG\n', read: fastaRecords },
  SAM: {
    text: tabbed(
      '@HD VN:1.6',
      '@SQ SN:r LN:12',
      'a 99 r 3 60 2M1D1I2M = 5 8 GTACG IIII# NM:i:2',
      'a 147 r 5 255 1S4M1H = 3 -8 TACGT *',
      'b 4 * 0 0 * * 0 0 * *',
    ),
    read: alignmentBytes,
  },
  'dot-bracket': {
    text: '>r\nGGGAAACCC\n(((...))) (-1.20)\n>s\nGGAAGGCCAACC\n((..[[))..]]\n',
    read: readStructures,
  },
  CT: {
    text: '4 ENERGY = -0.5 r\n1 G 0 2 4 1\n2 A 1 3 0 2\n3 A 2 4 0 3\n4 C 3 0 1 4\n',
    read: readStructures,
  },
  bpseq: { text: 'Filename: r.bpseq\n1 G 4\n2 A 0\n3 A 0\n4 C 1\n', read: readStructures },
  Stockholm: { text: '# STOCKHOLM 1.0\nr GA-AC\n#=GC SS_cons <___>\n//\n', read: readStructures },
  BED12: {
    text: tabbed('c 1 30 t 0 - 1 30 0 2 8,11, 0,18,', 'c 40 50 u 0 + 40 50 0 1 10, 0,'),
    read: annotation,
  },
  GFF3: {
    text: `##gff-version 3\n${tabbed('c . mRNA 2 30 . - . ID=t;Name=T%201', 'c . exon 2 9 . - . Parent=t', 'c . exon 20 30 . - . Parent=t')}`,
    read: annotation,
  },
  GTF: {
    text: ['2\t9', '20\t30']
      .map((range) => `c\tx\texon\t${range}\t.\t+\t.\tgene_id "g"; transcript_id "t";\n`)
      .join(''),
    read: annotation,
  },
  BED: { text: tabbed('c 4 5 m6A 0 +', 'c 1200 1201 Y 0 -'), read: sites },
  '.shape': { text: tabbed('1 -999', '2 0.5', '3 1.25'), read: readReactivityFile },
  '.map': { text: FOREIGN_SAMPLES.shape, read: readReactivityFile },
  XML: { text: FOREIGN_SAMPLES['rf-norm-xml'], read: readReactivityFile },
  'SVG template': {
    text:
      '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="50">' +
      '<g><title>1 (position.label in template: 1.G)</title><text x="8.5" y="4">G</text></g></svg>\n',
    read: readTemplate,
  },
  model: { text: `${JSON.stringify(MODEL, null, 1)}\n`, read: (file) => readModelFile(file, featureProblem) },
  'reactivity table': {
    table:
      'reference,strand,position,base,reactivity,error,treated_depth\nr,+,1,A,,,0\nr,+,2,C,0.25,0.01,1500\nr,-,2,C,1.125,0.5,70\n',
    read: readReactivityFile,
  },
  'pileup table': {
    table:
      'ChrID,Strand,Position,RefBase,StopCount,MutationCount,Depth\nr,+,2,C,12,3,1088\nr,-,2,C,0,1,2000\ns,+,1,G,4,0,0\n',
    read: (file) => readPileupTable(file),
  },
  'probNORM table': {
    table: 'transcript_id,position,stops_control,stops_treated\nr,1,5,1200\nr,2,0,7\ns,1,3,4\n',
    read: stopCounts,
  },
  'exon table': {
    table: 'transcript,chromosome,start,end,strand\nt,c,2,9,-\nt,c,1020,1030,-\n',
    read: annotation,
  },
  'site list': { table: 'transcript,pos,mod\nt,5,m6A\nu,1200,Y\n', read: sites },
  'transcript counts': {
    table:
      'sample,condition,replicate,transcript,pos,base,end5,coverage\nwt,treated,1,t,1,G,7,1200\nwt,control,1,t,2,U,0,9\n',
    read: transcriptCounts,
  },
  'forest table': {
    table: 'tree,node,feature,value,left,right\n1,0,arrest,0.25,1,2\n1,1,,0,,\n1,2,,1,,\n',
    read: (file) => readForestTable(file, featureProblem),
  },
  'cB table': {
    table: 'sample,GF,TC,nT,n\nwt,g,0,30,1200\nwt,g,2,31,7\nko,h,1,25,3\n',
    read: async (file) => readCbTable(await openCbTable(file)),
  },
  'sample table': {
    table: 'sample,tl,genotype\nwt,2.5,WT\nko,0,KO\n',
    read: (file) => readSampleTable(file, ['TC'], ['genotype']),
  },
  'rates table': {
    table: 'sample,pold,pnew\nwt,0.002,0.05\nko,0.001,0.04\n',
    read: (file) => readRatesTable(file, ['TC']),
  },
}
