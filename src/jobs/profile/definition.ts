import { CONDITIONS } from '../../core/detailed-profile.js'
import { defineJob } from '../../engine/definition.js'
import { defineTask, type JobFile, type TaskAdder } from '../../engine/task.js'
import { countingInForce } from '../../options/counting.js'
import {
  checkedProfileOptions,
  needsPairs,
  type ProfileOptions,
  recordedOptions,
} from '../../options/profile/checks.js'
import { profileSchema } from '../../options/profile/schema.js'
import { isAlignments, sampleFiles } from '../inputs/samples.js'
import { countAdder, countTask } from '../steps/count.js'
import { profileReportTask } from '../steps/profile-report.js'
import { addReport } from '../steps/report-task.js'
import type { ProfileSample } from './samples.js'
import { profileSummarySchema } from './summary.js'

const normalizeTask = defineTask({
  name: 'normalize',
  stage: 'normalize',
  load: async () => (await import('./normalize.js')).buildProfiles,
})

const pairwiseTask = defineTask({
  name: 'pairwise',
  stage: 'pairwise',
  load: async () => (await import('./pairwise.js')).testPairs,
})

const evaluateTask = defineTask({
  name: 'evaluate',
  stage: 'evaluate',
  load: async () => (await import('./evaluate.js')).evaluateProfiles,
})

/** Adds a count for each file of alignments. */
function addCounts(
  graph: TaskAdder,
  reference: JobFile,
  samples: ProfileSample[],
  { counting, tallies, pairwise }: ProfileOptions,
): ProfileSample[] {
  if (!tallies) return samples
  const addPlain = countAdder(graph, { reference, counting, tallies: { ...tallies, pairs: null } })
  const addPaired = countAdder(graph, { reference, counting, tallies: { ...tallies, pairs: pairwise } })
  return samples.map((sample) => {
    if (!isAlignments(sample.file)) return sample
    const { condition, file } = sample
    const addCount = needsPairs(condition, pairwise) ? addPaired : addPlain
    return { condition, file, count: addCount(sample) }
  })
}

export default defineJob({
  type: 'profile',
  summary: 'Turn aligned reads into a reactivity profile',
  description:
    'Counts mutations or stops in each sample, subtracts the controls and normalises. It can also test pairs of ' +
    'positions for correlation, and score the profile against known structures. Only `reference` and `treated` are required.',
  schema: profileSchema,
  summarySchema: profileSummarySchema,
  example: { reference: 'FILE', treated: ['FILE'], untreated: ['FILE'], preset: 'shape-map' },
  tasks: [countTask, normalizeTask, pairwiseTask, evaluateTask, profileReportTask],
  plan(request, { files, graph }) {
    const reference = files.get(request.options.reference)
    const structures = (request.options.structures ?? []).map((id) => files.get(id))
    const listed = CONDITIONS.flatMap((condition) =>
      sampleFiles(request.options[condition], files).map((sample) => ({ ...sample, condition })),
    )
    const options = checkedProfileOptions(request, listed)
    const { tallies, reactivity, normalization, pairwise, evaluation, figures } = options
    const samples = addCounts(graph, reference, listed, options)
    const inputs = { reference, samples, options }

    const asksForBackground =
      request.isGiven('reactivity.maxBackground') && request.isChanged('reactivity.maxBackground')
    const profiles = graph.add(normalizeTask, { ...inputs, structures, asksForBackground })
    const paired = samples.filter(({ condition }) => needsPairs(condition, pairwise))
    const pairs = pairwise && graph.add(pairwiseTask, { ...inputs, samples: paired, profiles })
    const evaluations = evaluation && graph.add(evaluateTask, { profiles, structures, evaluation, figures })
    if (figures) {
      const counting = tallies && countingInForce(options.counting, tallies)
      addReport(graph, profileReportTask, {
        type: 'profile',
        options: { counting, reactivity, normalization, pairwise, evaluation },
        profiles,
        pairwise: pairs,
        evaluations,
      })
    }

    const checked = { ...inputs, structures }
    return {
      options: recordedOptions(options),
      check: async (context) => (await import('./check.js')).checkFiles(context, checked, request),
      checkInDepth: async (context) => (await import('./check.js')).checkStructuresFit(context, checked),
    }
  },
})
