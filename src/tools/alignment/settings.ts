// What each aligner is told. docs/methods/aligners.md gives the evidence, which `npm run bench -- aligners` measures.
import type { AlignerName, IndexPlan } from '../../core/alignment.js'
import {
  END_BONUS,
  GAP_EXTENSION_PENALTY as EXTENSION,
  GAP_OPEN_PENALTY as OPEN,
  MATCH_SCORE,
  MISMATCH_PENALTY,
  MOST_HITS,
} from './scoring.js'

export const LONGEST_INTRON = 200_000

/**
 * A mutation spoils the seeds that cover it, so seeds are as short as the references allow. Short fragments have few to
 * spare, and get shorter and denser ones, which take twice the time.
 */
const SEEDS = [
  { mostBases: 2e5, usual: { length: 11, window: 6 }, dense: { length: 9, window: 3 } },
  { mostBases: 5e6, usual: { length: 13, window: 5 }, dense: { length: 11, window: 4 } },
  { mostBases: 1e8, usual: { length: 15, window: 6 }, dense: { length: 15, window: 4 } },
  { mostBases: Infinity, usual: { length: 19, window: 10 }, dense: { length: 19, window: 10 } },
]

export interface Circumstances {
  aligner: AlignerName
  reads: 'short' | 'long'
  spliced: boolean
  totalBases: number
  isLibrary: boolean
  hasShortFragments: boolean
}

interface Settings {
  index: IndexPlan
  arguments: string[]
}

function minimap2Mode({ reads, spliced }: Circumstances): string[] {
  // The second costs are those of an intron, or of a long gap.
  if (spliced) return ['-xsplice', `-O${OPEN},64`, `-E${EXTENSION},0`, '-C18', `-G${LONGEST_INTRON}`]
  const gaps = [`-O${OPEN},24`, `-E${EXTENSION},1`]
  // A short read's seeds chain to their nearest neighbours. Looking no further saves a quarter of the time.
  return reads === 'long' ? ['-xmap-ont', ...gaps] : ['-xsr', '--frag=no', '--max-chain-iter=8', ...gaps]
}

function minimap2Settings(circumstances: Circumstances): Settings {
  const { totalBases, isLibrary, hasShortFragments } = circumstances
  const { usual, dense } = SEEDS.find(({ mostBases }) => totalBases <= mostBases)!
  const seeds = hasShortFragments ? dense : usual
  return {
    // With more bases than -I, minimap2 would split the index and report each read once for each part.
    index: { aligner: 'minimap2', arguments: [`-k${seeds.length}`, `-w${seeds.window}`, '-I1000G'] },
    arguments: [
      ...minimap2Mode(circumstances),
      `-A${MATCH_SCORE}`,
      `-B${MISMATCH_PENALTY}`,
      `--end-bonus=${END_BONUS}`,
      '-n1',
      `-m${seeds.length}`,
      '-s26',
      isLibrary ? '-f300,1000' : '-f1000,5000',
      '--secondary=yes',
      '-p0.5',
      `-N${MOST_HITS}`,
    ],
  }
}

function bowtie2Settings(): Settings {
  const options = {
    '-L': 15,
    '-i': 'S,1,0.5',
    '-k': MOST_HITS,
    '--ma': MATCH_SCORE,
    '--mp': MISMATCH_PENALTY,
    '--rdg': `${OPEN},${EXTENSION}`,
    '--rfg': `${OPEN},${EXTENSION}`,
    '--score-min': 'G,1,9',
    '--n-ceil': 'L,0,0.5',
    '--dpad': 30,
  }
  return {
    index: { aligner: 'bowtie2', arguments: [] },
    arguments: ['--local', '--ignore-quals', ...Object.entries(options).flat().map(String)],
  }
}

export function alignerSettings(circumstances: Circumstances): Settings {
  return circumstances.aligner === 'bowtie2' ? bowtie2Settings() : minimap2Settings(circumstances)
}
