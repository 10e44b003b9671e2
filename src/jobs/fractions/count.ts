import { isVariant } from '../../analysis/labeling/variants.js'
import {
  type ConversionSettings,
  conversionCounter,
  type SampleConversions,
} from '../../counting/count-conversions.js'
import type { BaseFilters, ReadFilters } from '../../counting/options.js'
import type { Counter } from '../../counting/scan/passes.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import type { OpenScan, ScanArgs } from '../steps/scan.js'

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

export async function sampleCounter(
  scan: OpenScan<ConversionArgs>,
  { settings }: ConversionArgs,
  context: FileOpener,
): Promise<Counter<SampleConversions>> {
  return conversionCounter(scan, await openSettings(context, settings), isVariant)
}
