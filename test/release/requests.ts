// Small seeded requests of every job type. They are part of the recording: add to them, and change none.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

const HAIRPINS = '((((((....))))))........'.repeat(2)
const SHIFTED = '........((((((....))))))'.repeat(2)
const EVERY_FORMAT = ['hdf5', 'csv', 'shape', 'map', 'xml', 'modtector', 'counts']

// One gene with an intron, on the simulated reference.
const GTF = [
  ['1', '30'],
  ['41', '70'],
]
  .map(([start, end]) => `rna\tmade\texon\t${start}\t${end}\t.\t+\t.\tgene_id "g"; transcript_id "t";\n`)
  .join('')

/**
 * Each entry is a name, a job type and a request, in the order in which they must run. The results of each go to
 * the folder of its name under `root`, where later requests find them.
 */
export function seededRequests(root): [string, string, object][] {
  const at = (job, artifact) => join(root, job, artifact)
  const written = (name, text) => {
    writeFileSync(join(root, name), text)
    return join(root, name)
  }
  const samplesOf = (job) => ({
    reference: at(job, 'reference.fa'),
    treated: [at(job, 'treated.bam')],
    untreated: [at(job, 'untreated.bam')],
  })
  const rna = { length: 70, reads: 3000, readLength: 70, fragments: 'amplicon', unpairedRate: 0.06, seed: 7 }
  const shape = samplesOf('shape reads')
  const stops = samplesOf('stop reads')
  const structures = [at('shape reads', 'structures.db')]
  const profile = at('shape-map', 'reactivity.h5')
  const figures = false
  const modified = {
    reference: stops.reference,
    samples: [{ name: 'wild', treated: stops.treated, control: stops.untreated }],
    figures,
  }
  const siteRows = [8, 9, 10, 17, 18, 20, 33, 47].map((position) => `rna,${position},m1A\n`)
  const sites = written('sites.csv', `transcript,position,mod\n${siteRows.join('')}`)
  const mixture = [
    { structure: HAIRPINS, share: 60 },
    { structure: SHIFTED, share: 40 },
  ]

  return [
    ['shape reads', 'simulate', { ...rna, correlatedPairs: [{ first: 12, second: 47, rate: 0.05 }] }],
    ['replicate reads', 'simulate', { ...rna, replicate: 2, unpairedRate: 0.12 }],
    ['dms reads', 'simulate', { ...rna, probe: 'dms', paired: true, readLength: 45 }],
    ['stop reads', 'simulate', { ...rna, signal: 'stop', backgroundRate: 0.005, unpairedRate: 0.03 }],
    ['library reads', 'simulate', { references: 3, length: 40, reads: 4000, denatured: true, seed: 3 }],
    ['mixture reads', 'simulate', { ...rna, length: undefined, readLength: 48, mixture, unpairedRate: 0.15 }],
    ['labelled reads', 'simulate', { kind: 'labeling', nfeatures: 4, seqdepth: 2000, seed: 5 }],

    ['shape-map', 'profile', { ...shape, structures, formats: EVERY_FORMAT }],
    ['pairwise', 'profile', { ...shape, pairwise: {}, figures }],
    ['replicate', 'profile', { ...samplesOf('replicate reads'), formats: ['hdf5', 'counts'], figures }],
    ['cmuts', 'profile', { ...shape, preset: 'cmuts', figures }],
    ['dms-map', 'profile', { ...samplesOf('dms reads'), preset: 'dms-map', figures }],
    [
      'sm-dms',
      'profile',
      { ...samplesOf('dms reads'), preset: 'dms-map', normalization: { method: 'sm-dms' }, figures },
    ],
    ['rt-stop', 'profile', { ...stops, preset: 'rt-stop', formats: EVERY_FORMAT, figures }],
    [
      'library',
      'profile',
      { ...samplesOf('library reads'), denatured: [at('library reads', 'denatured.bam')], figures },
    ],

    ['events', 'count', { reference: shape.reference, alignments: [...shape.treated, ...shape.untreated] }],
    ['pileup', 'count', { reference: shape.reference, alignments: shape.treated, tally: 'pileup' }],
    ['normalize', 'normalize', { profile, normalization: { method: 'percentile28' }, figures }],
    ['evaluate', 'evaluate', { profile, structures }],
    [
      'compare reactivities',
      'compare',
      { group1: [profile], group2: [at('replicate', 'reactivity.h5')], test: 'deltashape' },
    ],
    [
      'compare counts',
      'compare',
      {
        group1: [{ file: at('events', 'counts.h5'), group: 'treated' }],
        group2: [{ file: at('events', 'counts.h5'), group: 'untreated' }],
        mode: 'mod-vs-unmod',
        figures,
      },
    ],
    ['probnorm', 'probnorm', { treated: stops.treated, untreated: stops.untreated, exportCounts: 'all' }],
    ['mixture', 'ensemble', { ...samplesOf('mixture reads'), mixture: { maxStructures: 2 } }],
    ['duet', 'ensemble', { ...shape, method: 'duet', duet: { windowSize: 30, windowStep: 10 }, figures }],

    [
      'inosine',
      'detect',
      {
        ...modified,
        detector: 'inosine',
        settings: { minScore: 0.02 },
        samples: [{ name: 'wild', treated: shape.treated }],
      },
    ],
    [
      'alkanilineseq',
      'detect',
      {
        ...modified,
        detector: 'alkanilineseq',
        settings: { minScoreNC: 0.1, minScoreSR: 0.01, minScoreBaseScore: 0.5 },
        sites,
        siteMods: ['all'],
        figures: true,
      },
    ],
    [
      'ribomethseq',
      'detect',
      {
        ...modified,
        detector: 'ribomethseq',
        samples: [{ name: 'wild', treated: stops.treated }],
        annotation: written('genes.gtf', GTF),
      },
    ],
    [
      'train',
      'train',
      { ...modified, sites, bases: 'ACGT', folds: 2, forest: { trees: 5 }, seed: 1, figures: true },
    ],
    ['model', 'detect', { ...modified, detector: 'model', model: at('train', 'model.json') }],

    ['fractions', 'fractions', { counts: at('labelled reads', 'cB.csv'), labelTime: 2 }],
    [
      'fractions from reads',
      'fractions',
      {
        reference: shape.reference,
        alignments: shape.treated,
        annotation: join(root, 'genes.gtf'),
        dropUnassigned: 'all',
        figures,
      },
    ],
    ['convert', 'convert', { input: written('rna.shape', '1\t0.1\n2\t-999\n3\t1.2\n') }],
    ['convert xml', 'convert', { input: at('shape-map', 'rna.xml') }],
    ['plot', 'plot', { profile, structures }],
  ]
}
