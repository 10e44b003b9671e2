import { isVariant } from '../../analysis/labeling/variants.js'
import {
  type ConversionSettings,
  countConversions,
  type SampleConversions,
} from '../../counting/count-conversions.js'
import type { BaseFilters, ReadFilters } from '../../counting/options.js'
import type { FileOpener, JobFile, TaskContext } from '../../engine/task.js'
import { runScan, type ScanArgs, type Scanned } from '../steps/scan.js'

export interface ConversionArgs extends ScanArgs<ReadFilters & BaseFilters> {
  settings: ConversionSettings<JobFile>
}

export async function openSettings(
  context: FileOpener,
  settings: ConversionSettings<JobFile>,
): Promise<ConversionSettings> {
  const annotation = settings.annotation && (await context.open(settings.annotation))
  const snps = settings.snps && (await context.open(settings.snps))
  return { ...settings, annotation, snps }
}

export function countSample(
  args: ConversionArgs,
  context: TaskContext<unknown>,
): Promise<Scanned<SampleConversions>> {
  return runScan(args, context, async (scan) =>
    countConversions(scan, await openSettings(context, args.settings), isVariant),
  )
}
