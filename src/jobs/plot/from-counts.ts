import { countedSample } from '../../analysis/reactivity/counted-sample.js'
import { maskColumn } from '../../analysis/reactivity/mask.js'
import { toIntervals } from '../../core/references.js'
import type { TaskContext } from '../../engine/task.js'
import type { ReportContent } from '../../reports/draw.js'
import { countsPlotReport } from '../../reports/plot/report.js'
import { loadCounts } from '../inputs/earlier-counts.js'
import { withOptionalFasta } from '../inputs/fasta.js'
import type { PlotArgs } from './args.js'
import { checkStrand, chosenViews } from './views.js'

export async function plotCounts(args: PlotArgs, context: TaskContext): Promise<ReportContent> {
  const { source, fasta, options } = args
  const { name } = source.file
  const opened = { file: await context.open(source.file), group: source.group }
  const { group, counts } = await withOptionalFasta(context, fasta, (sequences) =>
    loadCounts(opened, { sequences }),
  )
  const sample = countedSample(group.replace(/^\//, '') || name, counts)
  const { tracks, mutations, stops } = sample
  checkStrand(tracks, args)
  const mask = toIntervals(options.mask, tracks.references, 'mask')
  maskColumn(mutations.rate, tracks, mask)
  if (stops) maskColumn(stops.rate, tracks, mask)
  return countsPlotReport(name, sample, chosenViews(tracks, mutations.rate, args), options)
}
