// The science has its own tests. These fail if a job takes an option and does not hand it on.
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { plantedStops } from '../support/made-up-transcripts.js'
import { run } from '../support/run.js'
import { scratchFile } from '../support/scratch.js'

const isGroup = (value) => value?.constructor === Object

function merged(request, change) {
  const entries = Object.entries(change).map(([key, value]) => [
    key,
    isGroup(value) && isGroup(request[key]) ? merged(request[key], value) : value,
  ])
  return { ...request, ...Object.fromEntries(entries) }
}

/** `artifact` must be one that does not merely repeat the options. */
function eachChanges(type, artifact, request, changes) {
  const resultOf = async (change) =>
    (await run(type, merged({ figures: false, ...request }, change))).text(artifact)
  let usual
  it.each(changes)(`${artifact} changes with %j`, async (change) => {
    if (usual === undefined) {
      usual = await resultOf({})
      expect(await resultOf({})).toBe(usual)
    }
    expect(await resultOf(change)).not.toBe(usual)
  })
}

async function experiment(request) {
  const { path } = await run('simulate', {
    length: 60,
    reads: 4000,
    fragments: 'amplicon',
    unpairedRate: 0.06,
    ...request,
  })
  return {
    reference: path('reference.fa'),
    treated: [path('treated.bam')],
    untreated: [path('untreated.bam')],
  }
}

const mutations = await experiment({ correlatedPairs: [{ first: 12, second: 47, rate: 0.05 }] })
const stops = { ...(await experiment({ signal: 'stop', backgroundRate: 0.01 })), preset: 'rt-stop' }

describe('profile', () => {
  eachChanges('profile', 'reactivity.csv', mutations, [
    { counting: { primers: [{ reference: 'rna', forward: [1, 10], reverse: [51, 60] }] } },
  ])
  eachChanges('profile', 'reactivity.csv', { ...stops, reactivity: { method: 'ding' } }, [
    { reactivity: { pseudocount: 5 } },
    { reactivity: { maxscore: 0.1 } },
  ])
  eachChanges('profile', 'reactivity.csv', { ...stops, reactivity: { method: 'probnorm' } }, [
    { reactivity: { minUsablePercent: 100 } },
    { reactivity: { maxPValue: 0.5 } },
  ])
  eachChanges('profile', 'pairs.csv', { ...mutations, pairwise: {} }, [
    { pairwise: { uncalledBases: 'unmodified' } },
    { pairwise: { minDistance: 40 } },
  ])
})

describe('ensemble by duet', () => {
  const request = { ...mutations, method: 'duet' }
  const windows = { window: 30, windowStep: 10 }
  eachChanges('ensemble', 'duet_summary.csv', { ...request, duet: windows }, [
    { duet: { epsilon: 3 } },
    { duet: { minSamples: 200 } },
    { duet: { minReactivityCorrelation: 1 } },
  ])
  // Clusters can merge by three routes, so a limit shows only while the others are strict.
  const strict = { ...windows, minSharedFraction: 1, minMaxFraction: 1, maxSignalPositionsForMerge: 0 }
  eachChanges('ensemble', 'duet_summary.csv', { ...request, duet: strict }, [
    { duet: { minSharedFraction: 0.1 } },
    { duet: { minMaxFraction: 0.1 } },
  ])
  const joining = { ...strict, maxSignalPositionsForMerge: 20, minSmallEnsembleCorrelation: 0 }
  eachChanges('ensemble', 'duet_summary.csv', { ...request, duet: joining }, [
    { duet: { maxSignalPositionsForMerge: 10 } },
    { duet: { minSmallEnsembleCorrelation: 1 } },
  ])
})

describe('ensemble by mixture', async () => {
  const mixture = [
    { structure: '((((((....))))))........'.repeat(2), share: 60 },
    { structure: '........((((((....))))))'.repeat(2), share: 40 },
  ]
  const inputs = await experiment({ length: undefined, mixture, unpairedRate: 0.15 })
  const withPrimer = readFileSync(inputs.reference, 'utf8').replace(/\n.{8}/, (start) => start.toLowerCase())
  const reference = scratchFile('primer.fa', withPrimer).path
  eachChanges(
    'ensemble',
    'ensembles.csv',
    { ...inputs, reference, mixture: { maxStructures: 2, maskLowercase: true } },
    [{ mixture: { maskLowercase: false } }, { mixture: { maxBackground: 0.002 } }, { mixture: { seed: 2 } }],
  )
})

describe('count', () => {
  // The rate falls as the depth rises, as PCR bias has it.
  const mutated = [6, 9, 11, 12, 12, 12, 11, 10, 9, 8, 7, 6, 5, 4, 4, 3, 3, 2, 2, 1]
  const references = { r: 'A'.repeat(40) }
  const records = mutated.flatMap((count, i) =>
    Array.from({ length: 100 }, (_, k) => ({
      position: i + 1,
      sequence: (k < count ? 'C' : 'A').padEnd(21 - i, 'A'),
    })),
  )
  const request = {
    reference: madeUpFasta(references).path,
    alignments: [madeUpBam(references, records).path],
    tally: 'pileup',
    counting: { pcrBiasCorrection: true },
  }
  eachChanges('count', 'reads.csv', request, [
    { counting: { pcrBiasCorrection: { weightIncrease: 0.2 } } },
    { counting: { pcrBiasCorrection: { weightDecrease: 0.1 } } },
  ])
})

describe('fractions', async () => {
  const { path } = await run('simulate', { kind: 'labeling', nfeatures: 2, seqdepth: 300 })
  eachChanges('fractions', 'rates.csv', { counts: path('cB.csv') }, [
    { poldPriorMean: -5 },
    { poldPriorSd: 0.01 },
  ])
  const two = await run('simulate', {
    kind: 'labeling',
    nfeatures: 2,
    seqdepth: 300,
    populations: ['TC', 'GA'],
  })
  const [neither, both] = [
    { TC: false, GA: false },
    { TC: true, GA: true },
  ]
  const fractionDesign = [neither, both, { TC: true, GA: false }]
  eachChanges('fractions', 'fractions.csv', { counts: two.path('cB.csv'), fractionDesign }, [
    { fractionDesign: [neither, both, { TC: false, GA: true }] },
    { fractionDesign: [neither, both, { TC: true, GA: false, present: false }] },
  ])
})

describe('detect', () => {
  const { files, sitesFile } = plantedStops(1, 8)
  const model = scratchFile(
    'stump.csv',
    'tree,node,feature,value,left,right\n1,0,arrest,0.25,1,2\n1,1,,0,,\n1,2,,1,,\n',
  ).path
  const request = { ...files, detector: 'model', model, sites: sitesFile }
  eachChanges('detect', 'calls.csv', { ...request, sites: undefined }, [
    { chromosomes: ['t1'] },
    { settings: { minCoverage: 10_000 } },
    { settings: { mod: 'Y' } },
    { settings: { bases: 'A' } },
  ])
  eachChanges('detect', 'roc.csv', request, [{ evaluation: { columns: ['code'] } }])

  const reads = {
    reference: mutations.reference,
    samples: [{ name: 's', treated: mutations.treated }],
    detector: 'inosine',
  }
  eachChanges('detect', 'counts.csv', reads, [{ settings: { minBaseQuality: 35 } }])
})

describe('simulate', () => {
  eachChanges('simulate', 'true-rates.csv', { reads: 1 }, [
    { referenceName: 'other' },
    { backgroundRate: 0.01 },
  ])
  eachChanges('simulate', 'treated.bam', { reads: 20, length: 300, readLength: 50, paired: true }, [
    { fragmentLength: 200 },
  ])
  eachChanges(
    'simulate',
    'cB.csv',
    { kind: 'labeling', nfeatures: 3, seqdepth: 200, populations: ['AG', 'CT'] },
    [{ aCont: 0.1 }, { cCont: 0.1 }],
  )
})

describe('train', () => {
  const { files, sitesFile } = plantedStops(1, 8)
  const known = { ...files, sites: sitesFile }
  const forest = { ...known, forest: { trees: 5 } }
  eachChanges('train', 'held-out.csv', forest, [
    { forest: { featuresPerSplit: 1 } },
    { forest: { nodeSize: 100 } },
    { bases: 'UC' },
    { flanking: 1 },
    { transcripts: ['t1', 't2', 't3', 't4', 't5', 't6'] },
    { settings: { minCoverage: 150 } },
  ])
  eachChanges('train', 'held-out.csv', { ...known, algorithm: 'network', network: { epochs: 2 } }, [
    { network: { hiddenUnits: 4 } },
    { network: { epochs: 3 } },
    { network: { learningRate: 0.1 } },
  ])
  const refined = { ...forest, background: 'downstream', refinement: { minScore: 0.1 } }
  eachChanges('train', 'training.csv', refined, [{ refinement: { rounds: 3 } }])
})
