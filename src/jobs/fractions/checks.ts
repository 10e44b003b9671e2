// The checks of a fractions job that starts from alignments.
import { givenRates } from '../../analysis/labeling/sample-rates.js'
import { isLabeled } from '../../analysis/labeling/samples.js'
import { toIntervals } from '../../core/references.js'
import { loadMaskAndGenes } from '../../counting/count-conversions.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import { listFasta } from '../../formats/fasta.js'
import { checkAlignments } from '../inputs/check-alignments.js'
import { STAND_IN_ID } from '../steps/prepare/preparation.js'
import { type ConversionArgs, openSettings } from './count.js'
import { type Estimation, loadKnownRates, loadLabelings } from './inputs.js'

interface AlignedInputs extends Pick<ConversionArgs, 'reference' | 'filters' | 'settings'> {
  alignments: JobFile[]
  names: string[]
  estimation: Estimation
}

export async function checkSamples(context: FileOpener, inputs: AlignedInputs): Promise<void> {
  const { reference, alignments, filters, settings, names, estimation } = inputs
  const references = await checkAlignments(context, { reference, alignments, counting: filters })
  toIntervals(settings.mask, references, 'mask')
  await loadLabelings(context, estimation, names, settings.types)
}

/** Finds an annotation, SNPs or rates that do not fit, before any read is counted. */
export async function checkSideFiles(context: FileOpener, inputs: AlignedInputs): Promise<void> {
  const { settings, names, estimation } = inputs
  if (settings.annotation || settings.snps) {
    const reference = await context.open(inputs.reference)
    await loadMaskAndGenes(await openSettings(context, settings), reference, await listFasta(reference))
  }
  // The samples of FASTQ files have no names until they are aligned.
  if (inputs.alignments.some(({ $file }) => $file === STAND_IN_ID)) return
  const labelings = await loadLabelings(context, estimation, names, settings.types)
  const labeled = names.filter((_, index) => isLabeled(labelings[index]!))
  const known = await loadKnownRates(context, estimation, settings.types)
  settings.types.forEach((name, type) => givenRates(known, labeled, type, name))
}
