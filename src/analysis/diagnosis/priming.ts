// How a library was primed. docs/methods/priming.md has the methods.
import type { Chemistry, Priming } from '../../core/diagnosis.js'
import type { ExperimentSample, ReadSample } from '../../core/read-sample.js'
import { formatCount } from '../../core/wording.js'
import { countTiles, findAmpliconEnds } from './priming/amplicon-ends.js'
import { findLayout } from './priming/layout.js'
import { findPrimerSites } from './priming/primer-sites.js'
import { findRandomPrimer } from './priming/random-primer.js'
import { ReadEnds } from './priming/read-ends.js'

/** Further files of a condition are left out once it has this many records, which bounds the work. */
const ENOUGH_RECORDS = 50_000
/** The control is looked at for the layout only if the treated records are fewer than this. */
const ENOUGH_FOR_LAYOUT = 2000

function readEnds(samples: readonly ReadSample[], chemistry: Chemistry): ReadEnds[] {
  const files: ReadEnds[] = []
  for (const sample of samples)
    if (countRecords(files) < ENOUGH_RECORDS) files.push(new ReadEnds(sample, chemistry))
  return files
}

function countRecords(files: readonly ReadEnds[]): number {
  return files.reduce((sum, { count }) => sum + count, 0)
}

export function findPriming(experiment: ExperimentSample, chemistry: Chemistry): Priming {
  const signal = chemistry.signal.value
  const treated = readEnds(experiment.treated, chemistry)
  const all = [...treated, ...readEnds(experiment.untreated, chemistry)]
  const { hasFixedEnds, anchors, evidence } = findLayout(
    countRecords(treated) < ENOUGH_FOR_LAYOUT ? all : treated,
    signal,
  )
  if (hasFixedEnds === null) {
    const unknown = { value: null, evidence: 'It is not known whether the library is an amplicon.' }
    return { priming: { value: null, evidence }, randomPrimerLength: unknown, primers: unknown }
  }
  if (!hasFixedEnds) {
    const library = chemistry.library.value
    return {
      priming: { value: 'random', evidence },
      randomPrimerLength: findRandomPrimer(all, library === 'forward' || library === 'reverse'),
      primers: { value: [], evidence: 'Fragments end anywhere, so there are no fixed primer sites.' },
    }
  }
  const ends = findAmpliconEnds(treated, anchors, signal === 'stop' || signal === 'both')
  const tiles = countTiles(ends)
  return {
    priming:
      tiles > 0
        ? { value: 'tiled', evidence: `${evidence} They form ${formatCount(tiles)} amplicons that overlap.` }
        : { value: 'amplicon', evidence },
    randomPrimerLength: { value: 0, evidence: 'Fragments share their ends, so the primers were not random.' },
    primers: findPrimerSites(treated, { ends, anchors, isTiled: tiles > 0 }, signal),
  }
}
