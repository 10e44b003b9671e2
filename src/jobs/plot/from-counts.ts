import { countedSample } from '../../analysis/reactivity/counted-sample.js'
import type { Sequences } from '../../core/references.js'
import type { ReportContent } from '../../figures/index.js'
import { readPileupTable } from '../../formats/pileup/read.js'
import { readCountsFile } from '../../formats/counts/file.js'
import type { GroupedFile } from '../inputs/profiles.js'
import { countOverview, countViewSections } from '../../reports/profile/counts.js'
import type { PlotOptions } from '../../options/plot/resolve.js'
import { checkStrand, chosenViews, drawnVerdict } from '../../reports/plot/views.js'

export async function plotCounts(
  { file, group }: GroupedFile,
  sequences: Sequences | undefined,
  options: PlotOptions,
): Promise<ReportContent> {
  const stored =
    file.format === 'hdf5'
      ? await readCountsFile(file, { group, sequences, tallies: ['events', 'pileup'] })
      : { group: '', counts: { pileup: await readPileupTable(file, sequences) } }
  const sample = countedSample(stored.group.replace(/^\//, '') || file.name, stored.counts)
  const { tracks } = sample
  checkStrand(tracks, options, file.name)
  const { rate } = sample.mutations
  const overview = options.ranges.length > 0 ? undefined : countOverview([sample], options.strand)
  const views = overview?.views ?? chosenViews(tracks, rate, options)
  return {
    title: 'Figures',
    verdict: [drawnVerdict(tracks, rate, views)],
    sections: overview?.sections ?? countViewSections([sample], tracks, views, Infinity),
    methods: [
      `Rates were drawn from the counts in ${file.name}, as mutations over depth, without masking or smoothing.`,
    ],
  }
}
