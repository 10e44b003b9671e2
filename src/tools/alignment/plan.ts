// Chooses how reads are trimmed and aligned. docs/methods/aligners.md gives the evidence.
import type { AlignmentOptions, AlignmentPlan, TrimmingPlan } from '../../core/alignment.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { Sequences } from '../../core/references.js'
import { findAdapter } from './adapters.js'

/** Part of the cache's keys. Raise it when the same plan would give other records, or the same reads another plan. */
export const ALIGNMENT_VERSION = 1

/** How many reads, or pairs, a plan is made from. */
export const SAMPLE_READS = 5000

/** No short-read sequencer reads further. */
const LONGEST_SHORT_READ = 310

/** The letters of some reads, and of their mates. */
export interface ReadLetters {
  first: string[]
  second: string[] | null
}

function conflict(field: string, message: string): InputError {
  return new InputError('OPTION_CONFLICT', { message, details: { field: `alignment.${field}` } })
}

function planTrimming({ adapters, umi }: AlignmentOptions, sample: ReadLetters): TrimmingPlan | null {
  const given = Array.isArray(adapters) ? adapters : []
  const plan: TrimmingPlan = {
    byOverlap: sample.second !== null && adapters !== 'none',
    knownAdapter: adapters === 'auto' ? findAdapter(sample.first) : null,
    givenAdapters: given.map((adapter) => adapter.toUpperCase().replaceAll('U', 'T')),
    umi,
  }
  return plan.byOverlap || plan.knownAdapter !== null || given.length > 0 || umi ? plan : null
}

export function planAlignment(
  options: AlignmentOptions,
  _references: Sequences,
  sample: ReadLetters,
): { plan: AlignmentPlan; warnings: Warning[] } {
  const isPaired = sample.second !== null
  if (options.aligner === 'bowtie2' && options.spliced)
    throw conflict('spliced', 'bowtie2 cannot align across introns. Leave out alignment.aligner.')
  if (!isPaired && options.umi && options.umi.location !== 'read1')
    throw conflict('umi', 'alignment.umi lies in the second mate, but the reads are single. Give both files.')
  const looksLong = !isPaired && sample.first.some((read) => read.length > LONGEST_SHORT_READ)
  const reads = options.reads === 'auto' ? (looksLong ? 'long' : 'short') : options.reads
  const common = { reads, isPaired, trimming: planTrimming(options, sample) }
  if (options.aligner === 'bowtie2') {
    const settings = [
      '--local',
      '--mp',
      '3,1',
      '--rdg',
      '5,1',
      '--rfg',
      '5,1',
      '--ignore-quals',
      '-X',
      '1000',
    ]
    return {
      plan: { ...common, index: { aligner: 'bowtie2', arguments: [] }, arguments: settings },
      warnings: [],
    }
  }
  const preset = options.spliced ? '-xsplice' : reads === 'long' ? '-xmap-ont' : '-xsr'
  const settings = preset === '-xsr' ? [preset, '-B4', '-O6,24', '-E2,1'] : [preset]
  return {
    plan: { ...common, index: { aligner: 'minimap2', arguments: ['-k13', '-w5'] }, arguments: settings },
    warnings: [],
  }
}
