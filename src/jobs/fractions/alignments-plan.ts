import { InputError } from '../../core/errors.js'
import { withoutExtension } from '../../core/files.js'
import { toIntervals } from '../../core/references.js'
import type { BaseFilters, ReadFilters } from '../../counting/options.js'
import type { ConversionSettings, SampleConversions } from '../../counting/count-conversions.js'
import type { AnnotationSource } from '../../formats/transcripts/load-annotation.js'
import type { CountTask, JobFiles } from '../../engine/definition.js'
import { checkReadFilters } from '../../options/counting.js'
import { alignedSample, checkCounting, scanTask } from '../inputs/counting-task.js'
import { refuseSharedNames } from '../inputs/sample-names.js'
import type { FractionsRequest } from '../../options/fractions/schema.js'

/** Raise it when the tally would give other numbers, so that cached counts are made anew. */
const TALLY_VERSION = 2

const DEFAULT_FILTERS: ReadFilters & BaseFilters = {
  minMapq: 0,
  minLength: 0,
  maxLength: null,
  maxEdits: null,
  secondary: false,
  supplementary: false,
  duplicates: true,
  qcFailed: true,
  orientation: 'both',
  downsample: null,
  mates: 'merge',
  library: 'unstranded',
  strand: 'both',
  regions: [],
  minBaseQuality: 20,
  randomPrimerLength: 0,
  primers: [],
}

export interface AlignmentsPlan {
  samples: { name: string; task: CountTask<SampleConversions> }[]
  annotationSource: AnnotationSource | null
  /** For the summary. */
  options: Record<string, unknown>
  check(): Promise<void>
}

export function planAlignments(request: FractionsRequest, types: string[], files: JobFiles): AlignmentsPlan {
  if (request.reference === undefined) {
    throw new InputError('REQUEST_INVALID', {
      message: '"reference" is required with "alignments". Give the FASTA that the reads were aligned to.',
      details: { fields: ['reference'] },
    })
  }
  const reference = files.get(request.reference)
  const counting = { ...DEFAULT_FILTERS, ...request.counting }
  checkReadFilters(counting)
  const { trimEnds = 0, mask = [] } = request
  const annotation = request.annotation === undefined ? null : files.get(request.annotation)
  const snps = request.snps === undefined ? null : files.get(request.snps)
  const settings: ConversionSettings = { types, trimEnds, mask, annotation, snps }

  const samples = request.alignments!.map((entry) => {
    const aligned = alignedSample(entry, files)
    const file = aligned.alignments.name
    const task = scanTask({
      ...aligned,
      condition: null,
      reference,
      filters: counting,
      identity: {
        conversions: TALLY_VERSION,
        ...settings,
        annotation: annotation !== null,
        snps: snps !== null,
      },
      dependsOn: [annotation, snps].filter((one) => one !== null),
      tally: async (scan) =>
        (await import('../../counting/count-conversions.js')).countConversions(scan, settings),
    })
    return { name: (typeof entry === 'object' && entry.name) || withoutExtension(file).trim(), file, task }
  })
  refuseSharedNames(samples)
  return {
    samples,
    annotationSource: annotation && { annotation, reference },
    options: { counting, mask, trimEnds },
    async check() {
      const alignments = samples.map(({ task }) => task.alignments)
      toIntervals(mask, await checkCounting({ reference, alignments, counting }), 'mask')
    },
  }
}
