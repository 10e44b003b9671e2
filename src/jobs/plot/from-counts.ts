import { countedSample } from '../../analysis/reactivity/counted-sample.js'
import { maskColumn } from '../../analysis/reactivity/mask.js'
import { type Sequences, toIntervals } from '../../core/references.js'
import type { PlotOptions } from '../../options/plot/resolve.js'
import { countsPlotReport } from '../../reports/plot/report.js'
import { loadCounts } from '../inputs/earlier-counts.js'
import type { GroupedFile } from '../inputs/profiles.js'
import { checkStrand, chosenViews } from './views.js'

export async function plotCounts(
  source: GroupedFile,
  sequences: Sequences | undefined,
  options: PlotOptions,
): Promise<ReturnType<typeof countsPlotReport>> {
  const { name } = source.file
  const { group, counts } = await loadCounts(source, { sequences })
  const sample = countedSample(group.replace(/^\//, '') || name, counts)
  const { tracks, mutations, stops } = sample
  checkStrand(tracks, options, name)
  const mask = toIntervals(options.mask, tracks.references, 'mask')
  maskColumn(mutations.rate, tracks, mask)
  if (stops) maskColumn(stops.rate, tracks, mask)
  return countsPlotReport(name, sample, chosenViews(tracks, mutations.rate, options), options)
}
