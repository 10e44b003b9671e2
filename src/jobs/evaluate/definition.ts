import { SAVED_PROFILES } from '../../core/detailed-profile.js'
import type { JobDefinition } from '../../engine/definition.js'
import { choice, fileId, flag, optional, requestSchema } from '../../options/fields.js'
import { planEvaluation } from '../steps/plan-evaluation.js'
import { evaluationSchema, structureFiles } from '../../options/reactivity/evaluation.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { groupedFile, readSignals } from '../inputs/profiles.js'
import { profileInput } from '../../options/reactivity/profile-files.js'
import { profileReportSteps } from '../steps/profile-report.js'

const schema = requestSchema({
  profile: profileInput('The reactivities to score.'),
  structures: structureFiles(1),
  reference: optional(fileId(['fasta'], 'A FASTA, for a profile that lacks names or bases. Default: none.')),
  signal: optional(
    choice(['mutation', 'stop', 'both'], 'The signal to score. Default: each that the profile has.'),
  ),
  evaluation: optional(evaluationSchema),
  figures: optional(flag('Draw the figures and `report.html`. Default: true.')),
})

const definition: JobDefinition<typeof schema> = {
  type: 'evaluate',
  summary: 'Score a reactivity profile against known structures',
  description:
    'Measures how well reactivities tell unpaired bases from paired ones: ROC AUC with its confidence interval, ' +
    'the precision–recall area and the threshold of best F1, overall and per base.',
  schema,
  example: { profile: 'FILE', structures: ['FILE'], evaluation: { bases: 'AC' } },
  plan(request, files) {
    const { signal, figures = true } = request
    const source = groupedFile(request.profile, files)
    const fasta = request.reference === undefined ? undefined : files.get(request.reference)
    const { options, steps, check } = planEvaluation(request, files, {
      mustScore: true,
      async loadProfiles(context) {
        const profiles = await withOptionalFasta(fasta, context.scratchDir, (sequences) =>
          readSignals(source, signal, { sequences, warn: (warning) => context.warn(warning) }),
        )
        if (figures) await context.save(SAVED_PROFILES, profiles)
        return profiles
      },
    })
    return {
      options: { signal: signal ?? null, evaluation: options, figures },
      counts: [],
      steps: [...steps, ...profileReportSteps(figures)],
      check,
    }
  },
}

export default definition
