import { Type } from '../../core/typebox.js'
import { withoutExtension } from '../../core/files.js'
import type { JobDefinition, Step } from '../../engine/definition.js'
import {
  choice,
  flag,
  list,
  optional,
  referenceFile,
  requestSchema,
  strictObject,
} from '../../options/fields.js'
import { refuseUnused } from '../../options/conflicts.js'
import { countingInForce, resolveCounting, resolvePairCounting } from '../../options/counting.js'
import { COUNTING_PRESETS, DEFAULT_PRESET, PILEUP_DEFAULTS } from '../../options/presets.js'
import {
  alignmentFile,
  countingSchema,
  indexFile,
  pairCountingSchema,
  presetSchema,
} from '../../options/counting-schema.js'
import { alignedSample, checkCounting, countingTask } from '../inputs/counting-task.js'
import { reportStep } from '../steps/report.js'
import { cellLabel, refuseSharedNames } from '../inputs/sample-names.js'

const sample = strictObject({
  file: alignmentFile,
  index: optional(indexFile),
  name: optional(
    Type.String({
      minLength: 1,
      maxLength: 200,
      description: "Its name in the results. Default: from the file's.",
    }),
  ),
})

const schema = requestSchema({
  reference: referenceFile,
  alignments: list(
    Type.Union([alignmentFile, sample]),
    'Each file is counted by itself. Among several, one that cannot be read is named in the summary and left out.',
  ),
  tally: optional(
    choice(
      ['events', 'pileup'],
      '`events` (the default): mutation events, for reactivities. `pileup`: bases, indels, stops and read ends on each ' +
        "strand, also as a table per file; without a preset it takes ModTector's filters.",
    ),
  ),
  preset: optional(presetSchema),
  counting: optional(countingSchema),
  pairwise: optional(pairCountingSchema),
  singleCell: optional(
    flag("Name each result by the cell label in its file's name, as ModTector does. Default: false."),
  ),
  figures: optional(flag('Draw the figures and `report.html`. Default: false.')),
})

const definition: JobDefinition<typeof schema> = {
  type: 'count',
  summary: 'Count mutation events or a pileup in alignment files',
  description:
    'Scans each file once and writes `counts.h5` with a group per file, which a profile job takes in place of alignments.',
  schema,
  example: { reference: 'FILE', alignments: ['FILE'] },
  plan(request, files) {
    const { tally = 'events', singleCell = false, figures = false } = request
    const preset = request.preset ?? (tally === 'events' ? DEFAULT_PRESET : null)
    if (tally === 'pileup') refuseUnused(request, ['pairwise'], 'on a pileup')
    const pairs = request.pairwise ? resolvePairCounting(request.pairwise, preset) : null
    const tallies = { events: tally === 'events', pileup: tally === 'pileup', pairs }
    const counting = resolveCounting(
      request.counting,
      preset ? COUNTING_PRESETS[preset] : PILEUP_DEFAULTS,
      tallies,
    )
    const reference = files.get(request.reference)
    const isBatch = request.alignments.length > 1
    const samples = request.alignments.map((entry) => {
      const aligned = alignedSample(entry, files)
      const file = aligned.alignments.name
      const name =
        (typeof entry === 'object' && entry.name) || (singleCell ? cellLabel(file) : withoutExtension(file))
      return {
        name,
        file,
        task: countingTask({ ...aligned, condition: null, reference, counting, tallies, optional: isBatch }),
      }
    })
    refuseSharedNames(samples)
    const options = {
      tally,
      preset,
      counting: countingInForce(counting, tallies),
      pairwise: pairs,
      singleCell,
      figures,
    }
    const write: Step = {
      name: 'write',
      stage: 'analyze',
      run: async (context) =>
        (await import('./write-counts.js')).writeCounts(
          context,
          samples,
          counting.pcrBiasCorrection,
          options,
        ),
    }
    const report = reportStep(async (context, summary) =>
      (await import('../../reports/count/report.js')).buildReport(context, summary, samples),
    )
    return {
      options,
      counts: samples.map(({ task }) => task),
      steps: figures ? [write, report] : [write],
      async check() {
        await checkCounting({
          reference,
          alignments: samples.map(({ task }) => task.alignments),
          counting,
          pairs,
          isBatch,
        })
      },
    }
  },
}

export default definition
