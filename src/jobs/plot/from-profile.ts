import type { InputFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import type { ReportContent } from '../../figures/index.js'
import { readStructureFiles } from '../../formats/structures/read.js'
import type { StepContext } from '../../engine/definition.js'
import { type GroupedFile, readProfile, readProfiles } from '../inputs/profiles.js'
import { drawnProfiles, titled } from '../../reports/profile/drawn-profile.js'
import { rankRows } from '../../reports/profile/ranked-rows.js'
import { deepestViews, overviewSection, viewSections } from '../../reports/profile/sections.js'
import type { PlotOptions } from '../../options/plot/resolve.js'
import { pairSections } from './pairs.js'
import { drawingSections, readTemplate } from './structures.js'
import { checkStrand, chosenViews, drawnVerdict } from '../../reports/plot/views.js'

export interface ProfileSources {
  source: GroupedFile
  sequences: Sequences | undefined
  structures: InputFile[]
  templates: InputFile[]
}

export async function plotProfile(
  context: StepContext,
  inputs: ProfileSources,
  options: PlotOptions,
): Promise<ReportContent> {
  const { source, sequences } = inputs
  const warn: StepContext['warn'] = (warning) => context.warn(warning)
  const templates = await Promise.all(inputs.templates.map(readTemplate))
  const structures = await readStructureFiles(inputs.structures)
  const profiles = options.signal
    ? [await readProfile(source, { sequences, warn, signal: options.signal })]
    : await readProfiles(source, { sequences, warn })
  const subjects = drawnProfiles(profiles)
  const sections = subjects.flatMap((subject) =>
    drawingSections(subject, { structures, templates }, options, warn),
  )
  const verdict: ReportContent['verdict'] =
    sections.length > 0 ? [{ label: 'Structures drawn', value: sections.length }] : []

  for (const subject of options.charts ? subjects : []) {
    const { tracks, reactivity } = subject.profile
    checkStrand(tracks, options, source.file.name)
    const rows = rankRows(subject.profile).filter(
      ({ strand }) => options.strand === 'both' || strand === options.strand,
    )
    const isChosen = options.ranges.length > 0
    const views = isChosen ? chosenViews(tracks, reactivity, options) : deepestViews(subject, rows)
    const drawn = drawnVerdict(tracks, reactivity, views)
    verdict.push({ ...drawn, label: titled(subject, drawn.label) })
    sections.push(
      ...(isChosen
        ? viewSections(subject, views, Infinity)
        : [overviewSection(subject, rows), ...viewSections(subject, views)]),
      ...(await pairSections(source, sequences, tracks, views)),
    )
  }
  const methods = [
    `The values in ${source.file.name} were drawn as they stand, without further scaling or smoothing.`,
  ]
  return { title: 'Figures', verdict, sections, methods }
}
