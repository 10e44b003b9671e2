import type { JobDefinition } from '../../engine/definition.js'
import { choice, fileId, flag, optional, requestSchema } from '../../options/fields.js'
import { groupedFile } from '../inputs/profiles.js'
import {
  formatList,
  PROFILE_FORMAT_TABLE,
  profileInput,
  resolveOutput,
} from '../../options/reactivity/profile-files.js'
import { profileReportSteps } from '../steps/profile-report.js'
import { outputGroup, normalizationSchema, selectionSchema } from '../../options/reactivity/schema.js'
import { resolveScaling } from '../../options/normalize/resolve.js'

const schema = requestSchema({
  profile: profileInput('The reactivities to normalise.'),
  reference: optional(
    fileId(['fasta'], 'A FASTA, for a profile that lacks names, lengths or bases. Default: none.'),
  ),
  signal: optional(
    choice(['mutation', 'stop', 'both'], 'The signal to normalise. Default: each that the profile has.'),
  ),
  reactivity: optional(selectionSchema),
  normalization: normalizationSchema,
  formats: optional(formatList(PROFILE_FORMAT_TABLE)),
  group: optional(outputGroup),
  figures: optional(flag('Draw the figures and `report.html`. Default: true.')),
})

const definition: JobDefinition<typeof schema> = {
  type: 'normalize',
  summary: 'Normalise an existing profile or reactivity table',
  description:
    'Masks positions by base, depth and range, then scales the values by any normalisation, whole or in windows, ' +
    'and writes them in any format. It reads no alignments.',
  schema,
  example: { profile: 'FILE', reactivity: { bases: 'AC' }, normalization: { method: 'percentile28' } },
  plan(request, files) {
    const { reactivity, normalization } = resolveScaling(request)
    const options = { signal: request.signal ?? null, reactivity, normalization, ...resolveOutput(request) }
    const job = {
      source: groupedFile(request.profile, files),
      fasta: request.reference === undefined ? undefined : files.get(request.reference),
      options,
      asksForDepth: Boolean(request.reactivity?.minDepth || request.reactivity?.coverageThreshold),
    }
    return {
      options,
      counts: [],
      steps: [
        {
          name: 'normalize',
          stage: 'normalize',
          run: async (context) => (await import('./normalize-step.js')).runNormalize(context, job),
        },
        ...profileReportSteps(options.figures),
      ],
    }
  },
}

export default definition
